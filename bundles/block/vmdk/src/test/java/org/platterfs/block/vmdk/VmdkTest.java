package org.platterfs.block.vmdk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.platterfs.api.OpenFile;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.support.conformance.LayerContract;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.QemuContract;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

class VmdkTest {
    private abstract static class Variant extends QemuContract {
        Variant(String subformat) {
            super("vmdk", "-o subformat=" + subformat);
        }

        @Override
        protected LayerDriver driver() {
            return new VmdkDriver();
        }
    }

    private abstract static class ReadOnly extends LayerContract {
        private final String script;

        ReadOnly(String script) {
            this.script = script;
        }

        @Override
        protected LayerDriver driver() {
            return new VmdkDriver();
        }

        @Override
        protected Path image(Path raw, Path folder) throws IOException {
            NativeTools.require("qemu-img", "qemu-io");
            NativeTools.sh(folder, script, raw);
            return folder.resolve("disk");
        }
    }

    @Nested
    class Sparse extends Variant {
        Sparse() {
            super("monolithicSparse");
        }

        private long offsetAt(Path file, long at) throws IOException {
            return 512L
                    * Integer.reverseBytes(
                            ByteBuffer.wrap(Patches.read(file, at, 4)).getInt());
        }

        @Test
        void aGrainInTheMetadataIsNeitherReadNorWritten() throws IOException {
            Path copy = copyOfImage();
            Patches.write(copy, offsetAt(copy, offsetAt(copy, 56)), new byte[] {2, 0, 0, 0});
            assertWriteIsRefused(copy, "overlaps");
            try (Rig rig = rig()) {
                assertThatThrownBy(() -> Trees.read(rig.session().openVolume(copy.toString(), false), 0, 1))
                        .hasMessageContaining("overlaps the metadata");
            }
        }

        @Test
        void aRepeatedGrainIsNotWrittenTo() throws IOException {
            Path copy = copyOfImage();
            long table = offsetAt(copy, offsetAt(copy, 56));
            Patches.write(copy, table + 12, Patches.read(copy, table, 4));
            assertWriteIsRefused(copy, "a grain at byte");
        }

        @Test
        void aRepeatedGrainTableIsNotWrittenTo(@TempDir Path folder) throws IOException {
            NativeTools.sh(folder, "qemu-img create -f vmdk disk 64M");
            Path disk = folder.resolve("disk");
            Patches.write(disk, offsetAt(disk, 56) + 4, Patches.read(disk, offsetAt(disk, 56), 4));
            assertWriteIsRefused(disk, "a grain table at byte");
        }
    }

    @Nested
    class Flat extends Variant {
        Flat() {
            super("monolithicFlat");
        }

        @ParameterizedTest
        @CsvSource({"disk-flat, overlaps", "disk, names itself"})
        void anExtentOnBytesThatAreInUseIsNotWrittenTo(String file, String why) throws IOException {
            Path copy = copyOfImage();
            Files.writeString(copy, "# Disk DescriptorFile\nRW 8 FLAT \"disk-flat\" 0\nRW 1 FLAT \"" + file + "\" 0\n");
            assertWriteIsRefused(copy, why);
        }
    }

    /** QEMU splits only at 2 GiB, so two small disks are joined by a descriptor. A commit then spans three files. */
    @Nested
    class Split extends Variant {
        Split() {
            super("");
        }

        @Test
        void oneExtentIsNotTakenForTheDisk() throws IOException {
            try (Rig rig = rig()) {
                assertThatThrownBy(() -> rig.session().openVolume(image() + "-s001", false))
                        .hasMessageContaining("one extent of a split disk");
            }
        }

        @Override
        protected Path image(Path raw, Path folder) throws IOException {
            NativeTools.require("qemu-img");
            NativeTools.sh(folder, """
                    head -c 3M "$1" > half; qemu-img convert -O vmdk -o subformat=twoGbMaxExtentSparse half disk
                    tail -c 3M "$1" > half; qemu-img convert -O vmdk -o subformat=twoGbMaxExtentSparse half "second é"
                    sed -i '/^RW/a RW 6144 SPARSE "second é-s001"' disk; rm half "second é"
                    """, raw);
            return folder.resolve("disk");
        }
    }

    @Nested
    class Stream extends ReadOnly {
        Stream() {
            super("qemu-img convert -O vmdk -o subformat=streamOptimized \"$1\" disk");
        }
    }

    @Nested
    class DeltaWithZeroedGrains extends ReadOnly {
        DeltaWithZeroedGrains() {
            super("""
                    qemu-img convert -O vmdk "$1" base; qemu-io -c 'write -P 3 2M 128K' -c 'write -P 4 0 64K' base
                    qemu-img create -f vmdk -o zeroed_grain=on -b base -F vmdk disk
                    head -c 64K "$1" > start; qemu-io -c 'write -z 2M 128K' -c 'write -s start 0 64K' disk""");
        }

        @Test
        void aParentThatWeWroteToNoLongerFits() throws IOException {
            Path disk = copyOfImage();
            try (Rig rig = rig();
                    OpenFile base =
                            rig.session().openVolume(disk.resolveSibling("base").toString(), true)) {
                base.write(ByteBuffer.allocate(1), 0);
            }
            try (Rig rig = rig()) {
                assertThatThrownBy(() -> rig.session().openVolume(disk.toString(), false))
                        .hasMessageContaining("its parent base has changed");
            }
        }
    }

    @Test
    void anExtentOutsideTheFolderIsRefused(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("secret"), "x".repeat(512));
        Path disk = Files.writeString(
                Files.createDirectory(folder.resolve("in")).resolve("disk"),
                "# Disk DescriptorFile\r\nRW 1 FLAT \"../secret\" 0\r\n");
        try (Rig rig = Rig.with(new VmdkDriver())) {
            assertThatThrownBy(() -> rig.session().openVolume(disk.toString(), false))
                    .hasMessageContainingAll("extent file", "allow-outside");
        }
    }

    @Test
    void aVirtualBoxSnapshotIsNotTakenForAWholeDisk(@TempDir Path folder) throws IOException {
        NativeTools.require("qemu-img");
        NativeTools.sh(folder, """
                qemu-img create -f vmdk -o subformat=twoGbMaxExtentSparse base 1M; cp base snapshot
                echo 'ddb.uuid.parent="00000000-0000-0000-0000-000000000000"' >> base
                echo 'ddb.uuid.parent="2ebfd8e9-0000-4688-8f3f-97e3f9def370"' >> snapshot""");
        try (Rig rig = Rig.with(new VmdkDriver())) {
            assertThat(rig.session().openVolume(folder + "/base", false).size()).isEqualTo(1 << 20);
            assertThatThrownBy(() -> rig.session().openVolume(folder + "/snapshot", false))
                    .hasMessageContainingAll("VirtualBox", "2ebfd8e9");
        }
    }

    @Test
    @Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aDescriptorFullOfExtentsDoesNotHang(@TempDir Path folder) throws IOException {
        Path disk =
                Files.writeString(folder.resolve("disk"), "# Disk DescriptorFile\n" + "RW 1 ZERO\n".repeat(100_000));
        try (Rig rig = Rig.with(new VmdkDriver())) {
            assertThat(rig.session().openVolume(disk.toString(), false).size()).isEqualTo(512 * 100_000);
        }
    }
}
