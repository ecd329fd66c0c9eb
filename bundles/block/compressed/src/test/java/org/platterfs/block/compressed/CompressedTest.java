package org.platterfs.block.compressed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.support.conformance.LayerContract;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;

class CompressedTest {
    /** Each image is two streams, one after the other. */
    private abstract static class Variant extends LayerContract {
        private final String command;

        Variant(String command) {
            this.command = command;
        }

        @Override
        protected LayerDriver driver() {
            return new CompressedDriver();
        }

        @Override
        protected byte[] content() {
            return ByteBuffer.allocate(900_001)
                    .put(SampleTree.text(new Random(1), 200_000))
                    .put(700_000, SampleTree.noise(new Random(2), 30_000))
                    .array();
        }

        @Override
        protected Path image(Path raw, Path folder) throws IOException {
            NativeTools.require(command.split(" ")[0]);
            NativeTools.sh(
                    folder,
                    "head -c 100000 \"$1\" | " + command + " > disk; tail -c +100001 \"$1\" | " + command + " >> disk",
                    raw);
            return folder.resolve("disk");
        }

        @Test
        void aBombInsideIsUnpackedOnlyOnRequest(@TempDir Path folder) throws IOException {
            NativeTools.sh(
                    folder,
                    "echo x | gzip > a; for n in $(seq 14); do cat a a > b; mv b a; done; " + command + " < a > disk");
            try (Rig rig = rig()) {
                assertThatThrownBy(() -> Trees.read(rig.session().openVolume(folder + "/disk", false), 0, 1 << 20))
                        .hasMessageContainingAll("decompression bomb", "unpack-all");
            }
            try (Rig rig = rig()) {
                assertThat(Trees.read(
                                rig.newSession(Map.of("unpack-all", "")).openVolume(folder + "/disk", false),
                                0,
                                1 << 20))
                        .asString()
                        .isEqualTo("x\n".repeat(1 << 14));
            }
        }

        @Test
        void aWrongByteIsFoundBeforeItIsRead() throws IOException {
            Path copy = copyOfImage();
            long inTheNoise = Files.size(copy) - 15_000;
            Patches.write(copy, inTheNoise, new byte[] {(byte) ~Patches.read(copy, inTheNoise, 1)[0]});
            try (Rig rig = rig()) {
                assertThatThrownBy(() -> Trees.read(rig.session().openVolume(copy.toString(), false), 700_000, 30_000))
                        .isInstanceOf(CorruptException.class);
            }
        }
    }

    @Nested
    class Gzip extends Variant {
        Gzip() {
            super("gzip -1");
        }

        @ParameterizedTest
        @ValueSource(strings = {"head -c 1 more", "head -c 6 more", "printf X; tail -c +2 more"})
        void aLastMemberWithABrokenHeaderIsNotDropped(String tail, @TempDir Path folder) throws IOException {
            NativeTools.sh(folder, "echo more | gzip > more; { seq 999 | gzip; " + tail + "; } > disk");
            try (Rig rig = rig()) {
                assertThatThrownBy(() -> rig.session().openVolume(folder + "/disk", false))
                        .isInstanceOf(CorruptException.class);
            }
        }

        /** The lengths put the signature before, across and after the end of the decoder's buffer. */
        @ParameterizedTest
        @ValueSource(ints = {1000, 65_400, 65_520})
        void aSignatureAfterTheLastMemberIsLeftOut(int length, @TempDir Path folder) throws IOException {
            byte[] bytes = SampleTree.noise(new Random(3), length);
            Files.write(folder.resolve("raw"), bytes);
            NativeTools.sh(folder, "{ gzip < raw; seq 200; } > disk");
            try (Rig rig = rig()) {
                assertThat(Trees.read(rig.session().openVolume(folder + "/disk", false), 0, length))
                        .isEqualTo(bytes);
                assertThat(rig.warnings()).singleElement().asString().contains("692 bytes");
            }
        }
    }

    @Nested
    class Zstd extends Variant {
        Zstd() {
            super("zstd");
        }
    }

    @Nested
    class XzInBlocks extends Variant {
        XzInBlocks() {
            super("xz -0 --block-size=128KiB");
        }
    }

    @Test
    void aSmallFileCannotFillTheTemporaryFolder() throws IOException {
        Allowance allowance = new Allowance(1 << 20, false);
        ByteBuffer mebibyte = ByteBuffer.allocate(1 << 20);
        for (long count = 0; count < 2048 + 1100; count++) {
            allowance.admit(count << 20, mebibyte);
        }
        assertThatThrownBy(() -> allowance.admit(1L << 40, mebibyte)).hasMessageContaining("decompression bomb");
    }
}
