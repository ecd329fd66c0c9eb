package org.platterfs.block.vdi;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.QemuContract;

class VdiTest {
    private abstract static class Variant extends QemuContract {
        Variant(String options) {
            super("vdi", options);
        }

        @Override
        protected LayerDriver driver() {
            return new VdiDriver();
        }
    }

    @Nested
    class Dynamic extends Variant {
        Dynamic() {
            super("");
        }

        @Test
        void twoEntriesForOneBlockAreNotWrittenThrough() throws IOException {
            Path copy = copyOfImage();
            Patches.write(copy, 512 + 4, Patches.read(copy, 512, 4));
            assertWriteIsRefused(copy, "overlaps");
        }

        @Test
        void aTruncatedFileDoesNotGrowOverWhatIsLost() throws IOException {
            Path copy = copyOfImage();
            Patches.resize(copy, Files.size(copy) - 512);
            assertWriteIsRefused(copy, "truncated");
        }
    }

    @Nested
    class Fixed extends Variant {
        Fixed() {
            super("-o static=on");
        }
    }
}
