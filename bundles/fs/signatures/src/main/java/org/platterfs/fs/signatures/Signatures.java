package org.platterfs.fs.signatures;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.spi.Device;

/** The formats that are known by bytes at fixed offsets. A short magic number is backed by a second field. */
final class Signatures {
    private static final String BITLOCKER_GUID = "3bd66749292ed84a8399f6a339e3d001";

    /** The first that fits counts. */
    private static final List<Signature> ALL = List.of(
            // BitLocker's boot sector passes for FAT's, and BitLocker To Go has a whole decoy FAT volume.
            new Signature("bitlocker", "BitLocker encryption")
                    .text(3, "-FVE-FS-")
                    .outranking(),
            new Signature("bitlocker", "BitLocker To Go encryption")
                    .text(3, "MSWIN4.1")
                    .hex(424, BITLOCKER_GUID)
                    .outranking(),
            new Signature("refs", "the ReFS filesystem").text(3, "ReFS\0\0\0\0").text(16, "FSRS"),
            new Signature("apfs", "an APFS container")
                    .text(32, "NXSB")
                    .hex(24, "0100")
                    .uuid(72),
            new Signature("corestorage", "an Apple Core Storage or FileVault 2 volume")
                    .text(88, "CS")
                    .hex(8, "01001000"),
            new Signature("hfsplus", "the HFS+ filesystem").text(1024, "H+\0\4"),
            new Signature("hfsplus", "the HFS+ filesystem (HFSX)").text(1024, "HX\0\5"),
            new Signature("hfsplus", "the HFS+ filesystem, in an HFS wrapper")
                    .text(1024, "BD")
                    .text(1148, "H+"),
            new Signature("hfs", "the HFS filesystem").text(1024, "BD").hex(1038, "0003"),
            new Signature("erofs", "the EROFS filesystem")
                    .hex(1024, "e2e1f5e0")
                    .uuid(1072)
                    .label(1088, 16),
            new Signature("f2fs", "the F2FS filesystem").hex(1024, "1020f5f2").uuid(1132),
            new Signature("nilfs2", "the NILFS2 filesystem")
                    .hex(1024, "02000000")
                    .hex(1030, "3434")
                    .uuid(1176)
                    .label(1192, 80),
            minix("7f13"),
            minix("8f13"),
            minix("6824"),
            minix("7824"),
            new Signature("minix", "the Minix filesystem")
                    .hex(1048, "5a4d")
                    .hex(1036, "0000")
                    .hex(1028, "0000"),
            new Signature("cramfs", "the cramfs filesystem")
                    .text(16, "Compressed ROMFS")
                    .label(48, 16),
            new Signature("cramfs", "the cramfs filesystem")
                    .text(528, "Compressed ROMFS")
                    .label(560, 16),
            new Signature("romfs", "the romfs filesystem").text(0, "-rom1fs-").label(16, 16),
            new Signature("wim", "a Windows imaging (WIM) archive").text(0, "MSWIM\0\0\0"),
            new Signature("bcachefs", "the bcachefs filesystem")
                    .hex(4120, "c68573f666ce90a9d96a60cf803df7ef")
                    .uuid(4152)
                    .label(4168, 32),
            new Signature("bcache", "a bcache device, or early bcachefs")
                    .hex(4120, "c68573f64e1a45ca8265f57f48ba6d81")
                    .uuid(4136),
            swap(4096),
            swap(8192),
            swap(16_384),
            swap(65_536),
            new Signature("swap", "Linux swap space, which holds no files").text(4086, "SWAP-SPACE"),
            new Signature("swsuspend", "a Linux hibernation image")
                    .text(4086, "S1SUSPEND")
                    .uuid(1036)
                    .label(1052, 16),
            new Signature("ocfs2", "the OCFS2 filesystem").text(8192, "OCFSV2"),
            new Signature("ufs", "the UFS filesystem").hex(9564, "54190100"),
            new Signature("ufs", "the UFS filesystem").hex(9564, "00011954"),
            // The label's list of names and values, in XDR.
            new Signature("zfs", "a member of a ZFS pool")
                    .hex(16_388, "0000000000000001")
                    .text(16_404, "\0\0\0\7version"),
            new Signature("jfs", "the JFS filesystem")
                    .text(32_768, "JFS1")
                    .hex(32_773, "000000")
                    .uuid(32_904)
                    .label(32_920, 16),
            new Signature("reiser4", "the Reiser4 filesystem")
                    .text(65_536, "ReIsEr4")
                    .uuid(65_556)
                    .label(65_572, 16),
            new Signature("gfs2", "the GFS2 filesystem").hex(65_536, "0116197000000001"),
            new Signature("ufs", "the UFS2 filesystem").hex(66_908, "19015419"),
            new Signature("ufs", "the UFS2 filesystem").hex(66_908, "19540119"));

    private Signatures() {}

    static @Nullable Finding find(Device device) throws IOException {
        return Signature.first(ALL, device);
    }

    /** Versions 1 and 2. The magic number lies where ext counts its free inodes, so the zone size has to be 0 too. */
    private static Signature minix(String magic) {
        return new Signature("minix", "the Minix filesystem")
                .hex(1040, magic)
                .hex(1034, "0000")
                .hex(1043, "00")
                .hex(1080, "0000");
    }

    /** The magic number ends the first page. */
    private static Signature swap(int pageBytes) {
        return new Signature("swap", "Linux swap space, which holds no files")
                .text(pageBytes - 10, "SWAPSPACE2")
                .uuid(1036)
                .label(1052, 16);
    }
}
