package org.platterfs.block.ubi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.CorruptException;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Session;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.support.conformance.LayerContract;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;
import org.platterfs.support.unix.Flash;

class UbiTest extends LayerContract {
    private static final int BLOCK = 128 << 10;
    private static final int HEADER = 2048;
    private static final int DATA = 4096;

    @Override
    protected LayerDriver driver() {
        return new UbiDriver();
    }

    @Override
    protected String volume() {
        return "kernel";
    }

    @Override
    protected Path image(Path raw, Path folder) throws IOException {
        return ubinize(raw, folder, "static", "-m 2048 -p 128KiB");
    }

    private static Path ubinize(Path raw, Path folder, String type, String options) throws IOException {
        NativeTools.require("ubinize");
        Files.writeString(
                folder.resolve("ini"),
                String.join(
                        "\n",
                        "[a]",
                        "mode=ubi",
                        "image=" + raw,
                        "vol_id=3",
                        "vol_type=" + type,
                        "vol_name=kernel",
                        "[b]",
                        "mode=ubi",
                        "vol_id=0",
                        "vol_size=1MiB",
                        "vol_type=dynamic",
                        "vol_name=spare",
                        ""));
        NativeTools.sh(folder, "ubinize -o img $1 ini", options);
        return folder.resolve("img");
    }

    private byte[] read(Path image, String volume, int length) throws IOException {
        try (Rig rig = rig();
                OpenFile disk = rig.session().openVolume(image + ":" + volume, false)) {
            return Trees.read(disk, 0, length);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"-m 1 -p 64KiB", "-m 512 -s 256 -p 16KiB", "-m 4096 -p 512KiB", "-m 2048 -p 384KiB"})
    void findsTheGeometryAndTheExactSize(String options, @TempDir Path folder) throws IOException {
        byte[] content = SampleTree.noise(new Random(1), 700_001);
        Path image = ubinize(Files.write(folder.resolve("raw"), content), folder, "static", options);
        assertThat(read(image, "kernel", 800_000)).isEqualTo(content);
        assertThat(read(image, "spare", 100_000)).hasSize(100_000).containsOnly(-1);
    }

    @Test
    void theFirstBlockMayBeErased() throws IOException {
        Path image = copyOfImage();
        byte[] erased = new byte[BLOCK];
        Arrays.fill(erased, (byte) -1);
        Patches.write(image, 0, erased);
        assertThat(read(image, "kernel", 1000)).isEqualTo(Arrays.copyOf(content(), 1000));
    }

    @Test
    void aStaticVolumeIsVerified() throws IOException {
        Path image = copyOfImage();
        Patches.write(image, 2 * BLOCK + DATA + 9, new byte[1]);
        assertThatThrownBy(() -> read(image, "kernel", 1000))
                .isInstanceOf(CorruptException.class)
                .hasMessageContaining("checksum");
    }

    @ParameterizedTest
    @CsvSource({"true, new", "false, old"})
    void aNewerCopyWinsOnlyIfItIsWhole(boolean whole, String expected, @TempDir Path folder) throws IOException {
        Path image = ubinize(Files.writeString(folder.resolve("raw"), "old"), folder, "dynamic", "-m 2048 -p 128KiB");
        ByteBuffer copy = ByteBuffer.wrap(Patches.read(image, 2 * BLOCK, BLOCK)).put(DATA, "new".getBytes(UTF_8));
        copy.put(HEADER + 6, (byte) 1)
                .putInt(HEADER + 20, 3)
                .putLong(HEADER + 40, 9)
                .putInt(HEADER + 32, Flash.crcFromOnes(copy, DATA, whole ? 3 : 2));
        Patches.write(
                image,
                3 * BLOCK,
                copy.putInt(HEADER + 60, Flash.crcFromOnes(copy, HEADER, 60)).array());
        assertThat(read(image, "kernel", 3)).asString().isEqualTo(expected);
    }

    @Test
    void passesOverAnInternalVolumeThatMayBeDeleted() throws IOException {
        Path image = copyOfImage();
        ByteBuffer block = ByteBuffer.wrap(Patches.read(image, 0, BLOCK));
        block.put(HEADER + 7, (byte) 1).putInt(HEADER + 8, EraseBlocks.LAYOUT_VOLUME + 1);
        block.putInt(HEADER + 60, Flash.crcFromOnes(block, HEADER, 60));
        for (int rival = 0; rival < 2; rival++) {
            Patches.write(image, Files.size(image), block.array());
        }
        assertThat(read(image, "kernel", 1000)).isEqualTo(Arrays.copyOf(content(), 1000));
    }

    @Test
    void aLostBlockIsNotTakenForAnErasedOne(@TempDir Path folder) throws IOException {
        Path image = ubinize(Files.writeString(folder.resolve("raw"), "data"), folder, "dynamic", "-m 2048 -p 128KiB");
        Patches.write(image, 2 * BLOCK + HEADER + 12, new byte[] {1});
        assertThatThrownBy(() -> read(image, "kernel", 4))
                .isInstanceOf(CorruptException.class)
                .hasMessageContaining("may be lost");
        try (Rig rig = rig();
                Session salvaging = rig.newSession(Map.of(UbiDriver.SALVAGE, ""));
                OpenFile disk = salvaging.openVolume(image + ":kernel", false)) {
            assertThat(Trees.read(disk, 0, 4)).containsOnly(-1);
        }
    }

    /** The byte is in the data of the volume's second block, or in its header. */
    @ParameterizedTest
    @ValueSource(ints = {DATA + 9, HEADER + 12})
    void oneBadBlockOfAStaticVolumeCostsOnlyItself(int at) throws IOException {
        Path image = copyOfImage();
        Patches.write(image, 3 * BLOCK + at, new byte[] {1});
        byte[] expected = content();
        int length = BLOCK - DATA;
        try (Rig rig = rig();
                OpenFile disk = rig.session().openVolume(image + ":kernel", false)) {
            assertThatThrownBy(() -> Trees.read(disk, length, 1)).hasMessageContaining("the option salvage");
            assertThat(Trees.read(disk, 2L * length, length))
                    .isEqualTo(Arrays.copyOfRange(expected, 2 * length, 3 * length));
        }
        if (at < DATA) {
            Arrays.fill(expected, length, 2 * length, (byte) -1);
        } else {
            expected[length + 9] = 1;
        }
        try (Rig rig = rig();
                OpenFile disk = rig.newSession(Map.of(UbiDriver.SALVAGE, "")).openVolume(image + ":kernel", false)) {
            assertThat(Arrays.mismatch(Trees.read(disk, 0, expected.length + 1), expected))
                    .isEqualTo(-1);
            assertThat(rig.warnings()).anyMatch(warning -> warning.contains("block 1 of volume kernel"));
        }
    }

    @Test
    void aDumpWithSpareBytesIsNamed(@TempDir Path folder) throws IOException {
        Path dump = folder.resolve("dump");
        for (int page = 0; page < 512; page++) {
            Patches.write(dump, page * 2112L, Patches.read(image(), page * 2048L, 2048));
        }
        assertThatThrownBy(() -> read(dump, "kernel", 4)).hasMessageContaining("OOB");
    }
}
