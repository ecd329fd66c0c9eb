package org.platterfs.fs.ext;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.NewNode;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;
import org.platterfs.support.unix.PosixAcl;

class AttributesTest {
    @TempDir
    Path folder;

    @Test
    void readsWhatDebugfsSet() throws IOException {
        Path image = Images.make(folder, 3072, "-t ext4");
        Images.debugfs(
                image,
                "write /dev/null file",
                "sif file uid 4000000000",
                "sif file gid 70000",
                "sif file mtime_lo 0x80000000",
                "sif file mtime_hi " + (123_456_789 << 2 | 1),
                "sif file atime_lo 0xFFFFFFFF",
                "sif file atime_hi 0",
                "ea_set file user.small tiny",
                "ea_set file security.large " + "v".repeat(500),
                "mknod narrow c 4 64",
                "mknod wide b 259 65000");
        try (Rig rig = Images.rig()) {
            VfsPath root = rig.root(image);
            assertThat(root.child("file").stat())
                    .extracting(Stat::uid, Stat::gid, Stat::modified, Stat::accessed)
                    .containsExactly(
                            4_000_000_000L,
                            70_000L,
                            Instant.parse("2038-01-19T03:14:08.123456789Z"),
                            Instant.ofEpochSecond(-1));
            assertThat(root.child("file").listXattrs()).containsExactlyInAnyOrder("user.small", "security.large");
            assertThat(root.child("file").getXattr("user.small"))
                    .asString(UTF_8)
                    .isEqualTo("tiny");
            assertThat(root.child("file").getXattr("security.large"))
                    .asString(UTF_8)
                    .isEqualTo("v".repeat(500));
            assertThat(root.child("narrow").stat())
                    .extracting(Stat::type, Stat::major, Stat::minor)
                    .containsExactly(FileType.CHARACTER_DEVICE, 4, 64);
            assertThat(root.child("wide").stat())
                    .extracting(Stat::type, Stat::major, Stat::minor)
                    .containsExactly(FileType.BLOCK_DEVICE, 259, 65000);
        }
    }

    @Test
    void writesWhatDebugfsReads() throws IOException {
        Path image = Images.make(folder, 3072, "-t ext4");
        try (Rig rig = Images.rig()) {
            VfsPath node = rig.root(image).child("node");
            node.create(NewNode.special(FileType.BLOCK_DEVICE, 0640, 4095, 1_048_575));
            node.setAttributes(AttributeChange.NONE
                    .withOwner(100_000L, 200_000L)
                    .withModified(Instant.parse("2200-01-02T03:04:05Z")));
            node.setXattr("trusted.note", "hello".getBytes(UTF_8));
        }
        Images.check(image);
        assertThat(Images.debugfs(image, "stat node"))
                .contains(
                        "4095:1048575",
                        "User: 100000",
                        "Group: 200000",
                        "Jan  2 03:04:05 2200",
                        "trusted.note (5) = \"hello\"");
    }

    @ParameterizedTest
    @CsvSource({
        "256,1960-01-01T00:00:00.5Z,1960-01-01T00:00:00.5Z",
        "256,1800-01-01T00:00:00Z,1901-12-13T20:45:52Z",
        "256,3000-01-01T00:00:00Z,2446-05-10T22:38:55Z",
        "128,2020-01-01T00:00:00.9Z,2020-01-01T00:00:00Z",
        "128,2100-01-01T00:00:00Z,2038-01-19T03:14:07Z",
    })
    void keepsTheNearestTime(int inodeBytes, Instant set, Instant kept) throws IOException {
        try (Rig rig = Images.rig()) {
            VfsPath root = rig.root(Images.make(folder, 1024, "-t ext2 -I " + inodeBytes));
            root.setAttributes(AttributeChange.NONE.withModified(set));
            assertThat(root.stat().modified()).isEqualTo(kept);
        }
    }

    @Test
    void largeValuesNeedInodesOfTheirOwn(@TempDir Path other) throws IOException {
        byte[] value = SampleTree.noise(new Random(1), 65_536);
        Path without = Images.make(other, 3072, "-t ext4");
        Path image = Images.make(folder, 3072, "-t ext4 -O ea_inode");
        try (Rig rig = Images.rig()) {
            Images.assertRefused(
                    Fault.TOO_LARGE, "fit in a block", () -> rig.root(without).setXattr("user.large", value));
            rig.root(image).setXattr("user.large", value);
            rig.root(image).child("link").create(NewNode.symlink("short"));
            rig.root(image).child("link").setXattr("trusted.large", value, LinkOption.NOFOLLOW_LINKS);
        }
        Images.check(image);
        Images.debugfs(image, "ea_get -f out / user.large");
        assertThat(Files.readAllBytes(folder.resolve("out"))).isEqualTo(value);
    }

    @Test
    void anAclAndTheModeFollowEachOther() throws IOException {
        String acl = "02000000" + "01000700ffffffff" + "02000600e8030000" + "04000400ffffffff" + "1000%02x00ffffffff"
                + "20000000ffffffff";
        Path image = Images.make(folder, 3072, "-t ext4");
        try (Rig rig = Images.rig()) {
            VfsPath root = rig.root(image);
            root.setXattr(PosixAcl.ACCESS, HexFormat.of().parseHex(acl.formatted(6)));
            assertThat(root.stat().mode()).isEqualTo(0760);
            root.setAttributes(AttributeChange.NONE.withMode(0740));
            Images.assertRefused(Fault.INVALID, "ACL", () -> root.setXattr(PosixAcl.DEFAULT, new byte[12]));
        }
        Images.debugfs(image, "ea_get -r -f out / " + PosixAcl.ACCESS);
        assertThat(HexFormat.of().formatHex(Files.readAllBytes(folder.resolve("out"))))
                .isEqualTo("01000000" + "01000700" + "02000600e8030000" + "04000400" + "10000400" + "20000000");
    }

    @Test
    void refusesWhatItCannotHoldAndLeavesNothingBehind() throws IOException {
        Path image = Images.make(folder, 3072, "-t ext4 -b 1024");
        try (Rig rig = Images.rig()) {
            VfsPath root = rig.root(image);
            VfsPath next = Trees.mkdir(root.child("n".repeat(255))).child("next");
            Images.assertRefused(Fault.NAME_TOO_LONG, "255", () -> Trees.mkdir(root.child("é".repeat(128))));
            Images.assertRefused(Fault.NAME_TOO_LONG, "1023", () -> next.create(NewNode.symlink("t".repeat(1024))));
            Images.assertRefused(
                    Fault.INVALID, "4095", () -> next.create(NewNode.special(FileType.BLOCK_DEVICE, 0, 4096, 0)));
            Images.assertRefused(Fault.NOT_KEPT, "com.apple", () -> root.setXattr("com.apple.quarantine", new byte[1]));
            Images.assertRefused(Fault.NOT_PERMITTED, "inline", () -> root.setXattr("system.data", new byte[1]));
        }
        Images.check(image);
    }

    @Test
    void protectsImmutableAndAppendOnlyFiles() throws IOException {
        Path image = Images.make(folder, 3072, "-t ext4");
        Images.debugfs(
                image,
                "write /dev/null fixed",
                "sif fixed flags 0x80010",
                "write /dev/null log",
                "sif log flags 0x80020");
        try (Rig rig = Images.rig();
                OpenFile log = rig.root(image).child("log").open(StandardOpenOption.WRITE)) {
            Images.assertRefused(
                    Fault.NOT_PERMITTED,
                    "immutable",
                    () -> rig.root(image).child("fixed").delete());
            log.write(ByteBuffer.allocate(10));
            Images.assertRefused(Fault.NOT_PERMITTED, "append-only", () -> log.write(ByteBuffer.allocate(1), 0));
        }
    }

    /** Linux overwrites inline data where it lies, and leaves the attribute's hash as it is. */
    @Test
    void inlineDataCanBeOverwrittenAsLinuxDoes() throws IOException {
        Files.writeString(
                Files.createDirectory(folder.resolve("tree")).resolve("file"), "-".repeat(60) + "the rest of it");
        Path image = Images.make(folder, 3072, "-t ext4 -I 256 -O inline_data,^metadata_csum -d tree");
        try (Rig rig = Images.rig();
                OpenFile file = rig.root(image).child("file").open(StandardOpenOption.WRITE)) {
            file.setSize(68);
        }
        Patches.write(image, Files.readString(image, ISO_8859_1).indexOf("the rest"), "THE".getBytes(UTF_8));
        Images.check(image);
        assertThat(Images.run(image, "debugfs -R 'cat file' img")).contains("-THE rest");
    }
}
