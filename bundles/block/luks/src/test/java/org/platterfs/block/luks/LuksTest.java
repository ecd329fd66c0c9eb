package org.platterfs.block.luks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.Client;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;
import org.platterfs.support.conformance.WritableLayerContract;

class LuksTest {
    private static final String SECRET = "--object secret,id=k,data=" + Rig.PASSPHRASE;

    private static byte[] smallDisk() {
        return SampleTree.text(new Random(1), 1 << 20);
    }

    /** cryptsetup encrypts and decrypts a file in place, with no help from the kernel. */
    private abstract static class Variant extends WritableLayerContract {
        private final String options;

        Variant(String options) {
            this.options = options;
        }

        @Override
        protected LayerDriver driver() {
            return new LuksDriver();
        }

        @Override
        protected String volume() {
            return "luks";
        }

        @Override
        protected byte[] content() {
            return smallDisk();
        }

        @Override
        protected Path image(Path raw, Path folder) throws IOException {
            NativeTools.require("cryptsetup");
            NativeTools.sh(
                    folder,
                    "cp \"$1\" disk; truncate -s +4M disk; printf %s $2 > key;"
                            + "cryptsetup reencrypt -q --disable-locks --encrypt --reduce-device-size 4M --key-file key "
                            + options + " disk",
                    raw,
                    Rig.PASSPHRASE);
            return folder.resolve("disk");
        }

        @Override
        protected void check(Path image, Path scratch) throws IOException {
            NativeTools.sh(image.getParent(), "cryptsetup isLuks --disable-locks disk");
        }

        @Override
        protected void checkAndExtract(Path image, Path raw) throws IOException {
            NativeTools.sh(
                    image.getParent(),
                    "cp disk \"$1\"; rm -f \"$1.header\";"
                            + "cryptsetup reencrypt -q --disable-locks --decrypt --force-offline-reencrypt --key-file key --header \"$1.header\" \"$1\"",
                    raw);
        }
    }

    @Nested
    class Luks2Argon2LargeSectors extends Variant {
        Luks2Argon2LargeSectors() {
            super("--pbkdf argon2id --pbkdf-memory 64 --pbkdf-force-iterations 4 --sector-size 4096");
        }

        @Test
        void aDamagedFirstHeaderGivesWayToTheSecond() throws IOException {
            Path copy = copyOfImage();
            Patches.write(copy, 4100, new byte[] {'!'});
            try (Rig rig = rig()) {
                assertThat(Trees.read(rig.session().openVolume(copy + ":luks", false), 0, 100))
                        .isEqualTo(Arrays.copyOf(smallDisk(), 100));
            }
        }

        /** Rewrites the JSON of the first header, which wins over a second of the same age. */
        private Path withJson(String pattern, String replacement) throws IOException {
            Path copy = copyOfImage();
            ByteBuffer header = ByteBuffer.wrap(Patches.read(copy, 0, 16 << 10));
            String json = new String(header.array(), 4096, 12 << 10, UTF_8).trim();
            header.put(
                            4096,
                            Arrays.copyOf(
                                    json.replaceFirst(pattern, replacement).getBytes(UTF_8), 12 << 10))
                    .put(448, new byte[64]);
            Patches.write(
                    copy,
                    0,
                    header.put(448, Hashes.digest("sha256", header.array())).array());
            return copy;
        }

        @ParameterizedTest
        @ValueSource(ints = {4096, 32_768, 1 << 20})
        void dataOnTheHeadersOrKeySlotsIsRefused(int offset) throws IOException {
            assertWriteIsRefused(withJson("(\"crypt\",\"offset\":\")\\d+", "$1" + offset), "overlaps");
        }

        @ParameterizedTest
        @ValueSource(strings = {"time", "iterations"})
        void aCostlyDerivationIsNotStarted(String field) throws IOException {
            Path copy = withJson("(\"" + field + "\":)\\d+", "$1" + Integer.MAX_VALUE);
            try (Rig rig = rig()) {
                assertThatThrownBy(() -> rig.session().openVolume(copy + ":luks", false))
                        .hasMessageContaining("give the option unlock-time=");
            }
        }

        @Test
        void aSlotThatIsToBeIgnoredIsNotTried() throws IOException {
            Path copy = copyOfImage();
            String cryptsetup = "cryptsetup -q --disable-locks ";
            NativeTools.sh(copy.getParent(), cryptsetup + "config -S 0 --priority ignore disk");
            try (Rig rig = rig()) {
                assertThatThrownBy(() -> rig.session().openVolume(copy + ":luks", false))
                        .hasMessageContaining("wrong passphrase");
            }
            NativeTools.sh(copy.getParent(), cryptsetup + "config -S 0 --priority prefer disk");
            try (Rig rig = rig()) {
                assertThat(rig.session().openVolume(copy + ":luks", false).size())
                        .isPositive();
            }
        }

        @Test
        void aWrongOrMissingPassphraseIsNamedAndNotRepeated() throws IOException {
            Client wrong = new Client() {
                @Override
                public byte[] passphrase(String volume, int attempt) {
                    return "guess".getBytes(UTF_8);
                }
            };
            try (Rig rig = rig()) {
                assertThatThrownBy(() -> rig.vfs().openSession(wrong).path(image() + ":/"))
                        .hasMessage(image() + ": wrong passphrase");
                assertThatThrownBy(() -> rig.vfs().openSession().path(image() + ":/"))
                        .hasMessageContaining("no passphrase was given");
            }
        }
    }

    /** QEMU is a second implementation of LUKS1. */
    private abstract static class Luks1 extends Variant {
        Luks1(String options) {
            super("--type luks1 --pbkdf-force-iterations 1000 " + options);
        }

        @Override
        protected Path image(Path raw, Path folder) throws IOException {
            NativeTools.require("cryptsetup", "qemu-img");
            NativeTools.sh(
                    folder,
                    "truncate -s 3M disk; printf other | cryptsetup luksFormat -q " + ((Variant) this).options
                            + " disk -; printf %s $2 > key;"
                            + "printf other | cryptsetup luksAddKey --pbkdf-force-iterations 1000 --key-file - disk key;"
                            + "qemu-img convert -n " + SECRET
                            + " -f raw \"$1\" --target-image-opts driver=luks,key-secret=k,file.filename=disk",
                    raw,
                    Rig.PASSPHRASE);
            return folder.resolve("disk");
        }

        @Override
        protected void checkAndExtract(Path image, Path raw) throws IOException {
            NativeTools.sh(
                    image.getParent(),
                    "qemu-img convert " + SECRET
                            + " --image-opts driver=luks,key-secret=k,file.filename=disk -O raw \"$1\"",
                    raw);
        }
    }

    @Nested
    class Luks1Xts extends Luks1 {
        Luks1Xts() {
            super("--hash sha1 --key-size 256");
        }

        @ParameterizedTest
        @ValueSource(ints = {1, 8, 400})
        void dataOnTheHeaderOrKeySlotsIsRefused(int sector) throws IOException {
            Path copy = copyOfImage();
            Patches.write(copy, 104, ByteBuffer.allocate(4).putInt(sector).array());
            assertWriteIsRefused(copy, "overlaps");
        }

        /** Each slot takes 3,000 rounds with its digest, and the second is ours. */
        @Test
        void theTimeAllowedIsForAllSlotsTogether() throws IOException {
            try (Rig rig = rig()) {
                assertThatThrownBy(() ->
                                rig.newSession(Map.of("unlock-time", "0.013")).openVolume(image() + ":luks", false))
                        .hasMessageContaining("unlock-time=1");
                assertThat(rig.newSession(Map.of("unlock-time", "0.014"))
                                .openVolume(image() + ":luks", false)
                                .size())
                        .isPositive();
            }
        }
    }

    @Nested
    class Luks1CbcEssiv extends Luks1 {
        Luks1CbcEssiv() {
            super("--cipher aes-cbc-essiv:sha256 --key-size 128 --hash ripemd160");
        }
    }

    @Test
    void metadataThatWouldFillTheHeapOrTheStackIsRefused() {
        assertThatThrownBy(() -> Json.parse("{\"a\":[" + "{},".repeat(1_300_000) + "0]}"))
                .hasMessageContaining("number of values");
        assertThatThrownBy(() -> Json.parse("{\"a\":" + "[".repeat(40_000) + "]".repeat(40_000) + "}"))
                .isInstanceOf(CorruptException.class);
    }
}
