package org.platterfs.fs.signatures;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.DeviceInfo;
import org.platterfs.api.MountOptions;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.block.partitions.PartitionsDriver;
import org.platterfs.fs.ext.ExtDriver;
import org.platterfs.fs.fat.FatDriver;
import org.platterfs.support.conformance.Damage;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;

class SignaturesTest {
    private Path folder = Path.of("");
    private Path image = folder;

    @BeforeEach
    void makeImage(@TempDir Path scratch) throws IOException {
        folder = scratch;
        image = folder.resolve("img");
        Patches.resize(image, 64 << 20);
    }

    private static Rig rig() {
        return Rig.with(
                new FatDriver(),
                new ExtDriver(),
                new PartitionsDriver(),
                new SignaturesDriver(),
                new ContainersDriver());
    }

    private DeviceInfo assertRefused(String type, String words) throws IOException {
        try (Rig rig = rig()) {
            DeviceInfo device = rig.session().devices(image.toString());
            assertThat(device.filesystem()).isEqualTo(type);
            assertThatThrownBy(() -> rig.root(image).stat())
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining(words);
            return device;
        }
    }

    @ParameterizedTest
    @CsvSource({
        "swap, swap space, mkswap -L Name img, Name",
        "swap, swap space, mkswap -p 65536 img, ''",
        "erofs, EROFS, mkfs.erofs img tree, ''",
        "f2fs, F2FS, mkfs.f2fs img, ''",
        "jfs, JFS, mkfs.jfs -q -L Name img, Name",
        "cramfs, cramfs, mkfs.cramfs -n Name tree img, Name",
        "minix, Minix, mkfs.minix -1 img, ''",
        "minix, Minix, mkfs.minix -2 img, ''",
        "minix, Minix, mkfs.minix -3 img, ''"
    })
    void namesWhatAToolMadeAsBlkidDoes(String type, String words, String command, String label) throws IOException {
        NativeTools.require(command.substring(0, command.indexOf(' ')), "blkid");
        String uuid = NativeTools.sh(folder, "mkdir tree; " + command + " &> log; blkid -p -s UUID -o value img")
                .strip();
        DeviceInfo device = assertRefused(type, words);
        assertThat(List.of(device.label(), device.uuid())).containsExactly(label, uuid);
    }

    @ParameterizedTest
    @CsvSource({
        "apfs, APFS, 24, 01000080000000004e585342",
        "hfsplus, HFS+, 1024, 482b0004",
        "refs, ReFS, 3, 5265465300000000000000000046535253",
        "zfs, ZFS, 16384, 01010000000000000000000100000024000000200000000776657273696f6e",
        "bcachefs, bcachefs, 4120, c68573f666ce90a9d96a60cf803df7ef",
        "nilfs2, NILFS2, 1024, 0200000000003434"
    })
    void namesAHeader(String type, String words, long at, String bytes) throws IOException {
        Patches.write(image, at, HexFormat.of().parseHex(bytes));
        assertRefused(type, words);
    }

    @ParameterizedTest
    @CsvSource({
        "qed, QED, qemu-img create -f qed img 1M",
        "parallels, Parallels, qemu-img create -f parallels img 1M",
        "dmg, Apple, mkfs.fat img; printf 'koly\\0\\0\\0\\4\\0\\0\\2\\0' >>img; truncate -s +500 img"
    })
    void aContainerIsNotTakenForARawDisk(String type, String words, String script) throws IOException {
        NativeTools.require("qemu-img", "mkfs.fat");
        NativeTools.sh(folder, script);
        try (Rig rig = rig()) {
            assertThat(rig.session().devices(image.toString()).layer()).isEqualTo(type);
            assertThatThrownBy(() -> rig.root(image).stat()).isInstanceOf(UnsupportedFeatureException.class);
            assertThatThrownBy(() -> rig.session().openVolume(image.toString(), false))
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining(words);
        }
    }

    @Test
    void takesNothingElseForAFormat() throws IOException {
        for (int size : new int[] {0, 1, 600, 4097, 140_000}) {
            for (byte[] content : List.of(new byte[size], SampleTree.noise(new Random(size), size))) {
                try (Rig rig = Rig.with(new SignaturesDriver())) {
                    assertThat(rig.session()
                                    .devices(Files.write(image, content).toString())
                                    .filesystem())
                            .isNull();
                }
            }
        }
    }

    @Test
    void bitLockerHidesItsDecoy() throws IOException {
        NativeTools.require("mkfs.fat");
        NativeTools.sh(folder, "mkfs.fat -F 32 img");
        Patches.write(image, 3, "MSWIN4.1".getBytes(US_ASCII));
        try (Rig rig = rig()) {
            assertThat(rig.session().devices(image.toString()).filesystem()).isEqualTo("fat32");
        }
        Patches.write(image, 424, HexFormat.of().parseHex("3bd66749292ed84a8399f6a339e3d001"));
        assertRefused("bitlocker", "BitLocker To Go");
        Patches.write(image, 3, "-FVE-FS-".getBytes(US_ASCII));
        assertRefused("bitlocker", "BitLocker");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aRaidMemberHidesItsFilesystemUnlessThatIsAskedFor(int version) throws IOException {
        NativeTools.require("mke2fs");
        NativeTools.sh(folder, "mke2fs -q -t ext4 img 60M");
        writeMirrorSuperblock(version, 0);
        assertRefused("mdraid", "mount -t");
        try (Rig rig = rig()) {
            assertThat(Trees.names(rig.session().open(image.toString(), MountOptions.parse("ext", "ro"))))
                    .contains("lost+found");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aDiskIsNotTakenForItsLastPartition(int version) throws IOException {
        partition(2048, 129_024);
        writeMirrorSuperblock(version, 1 << 20);
        try (Rig rig = rig()) {
            DeviceInfo disk = rig.session().devices(image.toString());
            assertThat(disk.filesystem()).isNull();
            assertThat(disk.children()).extracting(DeviceInfo::filesystem).containsExactly("mdraid");
        }
    }

    @Test
    void swapBesideAFilesystemLeavesOnlyOne() throws IOException {
        NativeTools.require("mke2fs", "mkswap");
        NativeTools.sh(
                folder,
                "truncate -s 1M swap; mkswap swap; dd if=swap of=img bs=1M seek=1 conv=notrunc; mke2fs -qF -E offset=2097152 img 8M");
        partition(2048, 2048, 4096, 16_384);
        try (Rig rig = rig()) {
            assertThat(rig.session().devices(image.toString()).children())
                    .extracting(DeviceInfo::filesystem)
                    .containsExactly("swap", "ext2");
            assertThat(Trees.names(rig.root(image))).contains("lost+found");
        }
    }

    private void partition(int... startsAndSizes) throws IOException {
        ByteBuffer sector =
                ByteBuffer.allocate(512).order(ByteOrder.LITTLE_ENDIAN).putShort(510, (short) 0xAA55);
        for (int i = 0; i < startsAndSizes.length; i += 2) {
            sector.put(450 + 8 * i, (byte) 0x83)
                    .putInt(454 + 8 * i, startsAndSizes[i])
                    .putInt(458 + 8 * i, startsAndSizes[i + 1]);
        }
        Patches.write(image, 0, sector.array());
    }

    private void writeMirrorSuperblock(int version, int memberStart) throws IOException {
        int at = (64 << 20) - (version == 0 ? 65_536 : 8192);
        ByteBuffer block = ByteBuffer.allocate(256)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(0xA92B4EFC)
                .putInt(version);
        if (version == 0) {
            block.putInt(28, 1).putInt(32, (at - memberStart) / 1024);
        } else {
            block.putInt(72, 1).putLong(144, (at - memberStart) / 512);
        }
        Patches.write(image, at, block.array());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aDamagedRaidMemberGivesAClearError(int version) throws IOException {
        partition(2048, 20_000);
        writeMirrorSuperblock(version, 0);
        Damage.mutateFilesystem(image, List.of(new SignaturesDriver()));
    }
}
