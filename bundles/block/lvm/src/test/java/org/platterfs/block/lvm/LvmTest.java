package org.platterfs.block.lvm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.DeviceInfo;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Session;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.WritableLayerContract;

/** The physical volumes come from ../fixtures/make.sh. GRUB's reader of LVM judges where the bytes go. */
class LvmTest extends WritableLayerContract {
    private static Path unpack(String name, Path folder) throws IOException {
        try (InputStream in = new GZIPInputStream(LvmTest.class.getResourceAsStream("/" + name + ".gz"))) {
            Files.copy(in, folder.resolve(name));
        }
        return folder.resolve(name);
    }

    @Override
    protected LayerDriver driver() {
        return new LvmDriver();
    }

    @Override
    protected String volume() {
        return "solo/split";
    }

    @Override
    protected Path image(Path raw, Path folder) throws IOException {
        NativeTools.require("grub-fstest");
        // Extents of 256 KiB start at 1 MiB. The volume has 20 to 35, and then 0 to 7.
        Path image = unpack("one", folder);
        Patches.write(image, 6 << 20, Patches.read(raw, 0, 4 << 20));
        Patches.write(image, 1 << 20, Patches.read(raw, 4 << 20, 2 << 20));
        return image;
    }

    @Override
    protected void checkAndExtract(Path image, Path raw) throws IOException {
        NativeTools.sh(image.getParent(), "grub-fstest one cp '(lvm/solo-split)0+12288' \"$1\"", raw);
    }

    @Test
    void stripesGoToBothPhysicalVolumesInOneCommit(@TempDir Path folder) throws IOException {
        byte[] bytes = SampleTree.noise(new Random(1), 6 << 20);
        Map<String, String> with = Map.of("with", unpack("b", folder).toString());
        try (Rig rig = rig();
                Session session = rig.newSession(with);
                OpenFile volume = session.openVolume(unpack("a", folder) + ":duo/striped", true)) {
            volume.write(ByteBuffer.wrap(bytes));
        }
        NativeTools.sh(folder, "grub-fstest -c 2 a b cp '(lvm/duo-striped)0+12288' back");
        assertThat(Patches.read(folder.resolve("back"), 0, bytes.length)).isEqualTo(bytes);
    }

    /** CRC-32's polynomial is XORed into the label with the change, which keeps its checksum right. */
    @Test
    void aVolumeOnTheMetadataIsNotWritten() throws IOException {
        Path copy = copyOfImage();
        ByteBuffer label = ByteBuffer.wrap(Patches.read(copy, 512, 512)).order(ByteOrder.LITTLE_ENDIAN);
        int areaSize = 112;
        Patches.write(
                copy,
                512,
                label.putLong(areaSize, label.getLong(areaSize) ^ (0x1_DB71_0641L << 16))
                        .array());
        try (Rig rig = rig()) {
            assertThat(rig.session().openVolume(copy + ":solo/split", false).size())
                    .isPositive();
            assertThatThrownBy(() -> rig.session().openVolume(copy + ":solo/split", true))
                    .hasMessageContainingAll("Read-only", "overlaps");
        }
    }

    @Test
    void whatCannotBeReadOrWrittenIsNamedAndHidesNothingElse(@TempDir Path folder) throws IOException {
        try (Rig rig = rig()) {
            Path alone = unpack("b", folder);
            List<DeviceInfo> volumes = rig.session().devices(alone.toString()).children();
            assertThat(volumes)
                    .extracting(DeviceInfo::volume)
                    .containsExactly("duo/near", "duo/striped", "duo/nothing");
            assertThat(volumes.get(0).problem()).isNull();
            assertThat(volumes.get(1).problem()).contains("needs the physical volume", "with=");
            assertThat(volumes.get(2).problem()).contains("segment of type zero");
            assertThatThrownBy(() -> rig.session().openVolume(copyOfImage() + ":solo/locked", true))
                    .hasMessageContaining("marked read-only");
        }
    }
}
