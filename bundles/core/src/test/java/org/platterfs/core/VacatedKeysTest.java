package org.platterfs.core;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.platterfs.spi.fs.NodeKey;

class VacatedKeysTest {
    @Test
    void forgetsNoKeyHoweverManyThereAre() {
        VacatedKeys keys = new VacatedKeys();
        for (int i = 0; i < 100_000; i++) {
            assertThat(i > 60_000 || !keys.mayContain(NodeKey.of(i))).isTrue();
            keys.add(NodeKey.of(i));
            assertThat(keys.mayContain(NodeKey.of(i))).isTrue();
        }
        keys.clear();
        assertThat(keys.mayContain(NodeKey.of(99_999))).isFalse();
    }
}
