package org.platterfs.spi.fs;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DistinctBlocksTest {
    @Test
    void agreesWithAMapOfEveryBlock() {
        Random random = new Random(1);
        DistinctBlocks blocks = new DistinctBlocks();
        Map<Long, Long> owners = new HashMap<>();
        for (int i = 0; i < 3000; i++) {
            long physical = random.nextInt(1000);
            long logical = physical + (random.nextInt(4) == 0 ? 7 : 0);
            assertThat(blocks.note(logical, physical))
                    .isEqualTo(owners.computeIfAbsent(physical, unused -> logical) == logical);
        }
    }
}
