package org.platterfs.block.vhdx;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.QemuContract;

class VhdxTest {
    private abstract static class Variant extends QemuContract {
        Variant(String options) {
            super("vhdx", options);
        }

        @Override
        protected LayerDriver driver() {
            return new VhdxDriver();
        }
    }

    @Nested
    class Dynamic extends Variant {
        Dynamic() {
            super("-o block_size=1M");
        }

        /** QEMU puts the log at 1 MiB, the block table at 2 MiB, and the first block at 8 MiB. */
        @ParameterizedTest
        @ValueSource(longs = {1, 8})
        void aBlockOnAnotherPartIsNotWrittenTo(long mebibyte) throws IOException {
            Path copy = copyOfImage();
            Patches.write(
                    copy,
                    (2 << 20) + 8,
                    ByteBuffer.allocate(8)
                            .putLong(Long.reverseBytes(mebibyte << 20 | BlockTable.FULLY_PRESENT))
                            .array());
            assertWriteIsRefused(copy, "overlaps");
        }
    }

    @Nested
    class Fixed extends Variant {
        Fixed() {
            super("-o subformat=fixed,block_size=2M");
        }
    }
}
