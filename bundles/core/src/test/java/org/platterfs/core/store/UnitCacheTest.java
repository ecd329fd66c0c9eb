package org.platterfs.core.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.platterfs.spi.Run;

class UnitCacheTest {
    private final UnitCache cache = new UnitCache();
    private int decoded;

    private void read(int first, int count, int unitBytes) throws IOException {
        for (int number = first; number < first + count; number++) {
            byte mark = (byte) number;
            byte[] unit = cache.get(1, new Run.Encoded(null, number, 1, 0, 1, () -> {
                decoded++;
                byte[] bytes = new byte[unitBytes];
                bytes[0] = mark;
                return bytes;
            }));
            assertThat(unit[0]).isEqualTo(mark);
        }
    }

    @Test
    void theLatestUnitsAreDecodedOnce() throws IOException {
        read(0, UnitCache.MAX_NEW, 100);
        read(0, UnitCache.MAX_NEW, 100);
        assertThat(decoded).isEqualTo(UnitCache.MAX_NEW);
    }

    @Test
    void unitsThatWereWantedAgainOutlastAScan() throws IOException {
        read(0, 100, 1000);
        read(10_000, 2000, 1000);
        read(0, 100, 1000);
        read(20_000, 2000, 64 * 1024);
        decoded = 0;
        read(0, 100, 1000);
        assertThat(decoded).isZero();
    }

    @Test
    void aUnitLargerThanTheCacheIsKeptAlone() throws IOException {
        for (int number : new int[] {0, 0, 1, 1, 0, 0, 1, 1}) {
            read(number, 1, 33 << 20);
        }
        assertThat(decoded).isEqualTo(4);
    }
}
