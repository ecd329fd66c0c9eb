package org.platterfs.block.vhd;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.DeviceInfo;
import org.platterfs.api.OpenFile;
import org.platterfs.spi.Device;
import org.platterfs.spi.Recognition;
import org.platterfs.spi.block.Layer;
import org.platterfs.spi.block.LayerContext;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.QemuContract;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

class VhdTest {
    private abstract static class Variant extends QemuContract {
        Variant(String options) {
            super("vpc", options);
        }

        @Override
        protected LayerDriver driver() {
            return new VhdDriver();
        }
    }

    @Nested
    class Dynamic extends Variant {
        Dynamic() {
            super("");
        }

        /** The first entry is given the place of the table, one inside the last block, and one that reaches the footer. */
        @ParameterizedTest
        @ValueSource(ints = {3, -5000, -4097})
        void aBlockOnAnotherPartIsNotWrittenTo(int sector) throws IOException {
            Path copy = copyOfImage();
            int entry = sector < 0 ? (int) (Files.size(copy) / 512) + sector : sector;
            Patches.write(copy, 1536, ByteBuffer.allocate(4).putInt(entry).array());
            assertWriteIsRefused(copy, "overlaps");
        }
    }

    @Nested
    class Fixed extends Variant {
        Fixed() {
            super("-o subformat=fixed,force_size=on");
        }

        @Test
        void aPaddedDiskOfASavedMachineIsNotWritten() throws IOException {
            Path copy = copyOfImage();
            long at = Files.size(copy) - 512;
            ByteBuffer footer = ByteBuffer.wrap(Patches.read(copy, at, 512)).put(84, (byte) 1);
            Patches.write(
                    copy,
                    at + 512,
                    footer.putInt(64, Footer.checksum(footer, 64)).array());
            try (Rig rig = rig()) {
                assertThatThrownBy(() -> rig.session().openVolume(copy.toString(), true))
                        .hasMessageContaining("saved state");
            }
        }

        @Test
        void aFormatAtTheStartOfItsContentDoesNotHideIt() throws IOException {
            LayerDriver atTheStart = new LayerDriver() {
                @Override
                public String name() {
                    return "inner";
                }

                @Override
                public Recognition probe(Device device) {
                    return Recognition.of(Recognition.Confidence.PREFERRED, "inner");
                }

                @Override
                public Layer open(Device device, LayerContext context) {
                    return List::of;
                }
            };
            try (Rig rig = rig()) {
                rig.add(atTheStart, 1);
                DeviceInfo file = rig.session().devices(image().toString());
                assertThat(file.layer()).isEqualTo("vhd");
                assertThat(file.children().get(0).layer()).isEqualTo("inner");
            }
        }
    }

    /** QEMU makes no differencing disk, so one of its dynamic disks is turned into one. */
    @Test
    void aDifferencingDiskShowsItsParentWhereItsBitmapsAreClear(@TempDir Path folder) throws IOException {
        NativeTools.require("qemu-img", "qemu-io");
        NativeTools.sh(folder, """
                for disk in parent child; do qemu-img create -f vpc -o force_size=on $disk 4M; done
                qemu-io -f vpc -c 'write -P 1 0 4M' parent; qemu-io -f vpc -c 'write -P 2 0 2K' child""");
        Path child = folder.resolve("child");
        ByteBuffer footer = ByteBuffer.wrap(Patches.read(child, 0, 512)).putInt(60, Footer.DIFFERENCING);
        footer.putInt(64, Footer.checksum(footer, 64));
        ByteBuffer header =
                ByteBuffer.wrap(Patches.read(child, 512, 1024)).put(40, Patches.read(folder.resolve("parent"), 68, 16));
        header.put(64, "C:\\Disks\\parent".getBytes(UTF_16BE)).putInt(36, Footer.checksum(header, 36));
        Patches.write(child, 0, footer.array());
        Patches.write(child, Files.size(child) - 512, footer.array());
        Patches.write(child, 512, header.array());
        Patches.write(
                child,
                512L * ByteBuffer.wrap(Patches.read(child, 1536, 4)).getInt(),
                Arrays.copyOf(new byte[] {0x40}, 512));
        byte[] expected = new byte[4 << 20];
        Arrays.fill(expected, (byte) 1);
        Arrays.fill(expected, 512, 1024, (byte) 2);
        try (Rig rig = Rig.with(new VhdDriver());
                OpenFile disk = rig.session().openVolume(child.toString(), false)) {
            assertThat(Arrays.mismatch(Trees.read(disk, 0, expected.length), expected))
                    .isEqualTo(-1);
            assertThatThrownBy(() -> rig.session().openVolume(child.toString(), true))
                    .hasMessageContaining("differencing");
        }
        NativeTools.sh(folder, "qemu-img create -f vpc parent 4M");
        try (Rig rig = Rig.with(new VhdDriver())) {
            assertThatThrownBy(() -> rig.session().openVolume(child.toString(), false))
                    .hasMessageContaining("the id of its parent");
        }
    }
}
