package org.platterfs.fs.ext;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;
import org.platterfs.support.unix.PosixAcl;

/** Images that Linux wrote, most of them copied while they were mounted. */
class MadeByLinuxTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "fast-commit",
                "fast-commit-inline",
                "fast-commit-bigalloc",
                "orphan-list",
                "orphan-file",
                "attributes"
            })
    void showsWhatLinuxShowedBeforeAndAfterRecovery(String name) throws Exception {
        List<String> expected;
        try (InputStream in = getClass().getResourceAsStream(name + ".txt")) {
            expected = new String(in.readAllBytes(), UTF_8).lines().toList();
        }
        Path image = Images.fixture(folder, name);
        long before = Patches.checksum(image);
        assertThat(describe(image, "")).containsExactlyInAnyOrderElementsOf(expected);
        assertThat(Patches.checksum(image)).isEqualTo(before);

        try (Rig rig = Images.rig()) {
            Trees.mkdir(rig.root(image).child("new one")).delete();
        }
        Images.check(image);
        assertThat(Images.header(image)).doesNotContain("needs_recovery", "orphan_present", "First orphan");
        assertThat(describe(image, "norecovery")).containsExactlyInAnyOrderElementsOf(expected);
    }

    @Test
    void theFastCommitsAreWhatHoldsTheChanges() throws IOException {
        Path image = Images.fixture(folder, "fast-commit");
        assertThat(Images.run(image, "debugfs -R logdump img"))
                .contains("ADD_RANGE", "DEL_RANGE", "CREAT_DENTRY", "ADD_ENTRY", "DEL_ENTRY");
    }

    @Test
    void givesAnAclAsGetxattrDid() throws IOException {
        try (Rig rig = Images.rig()) {
            assertThat(rig.root(Images.fixture(folder, "attributes"))
                            .child("acl")
                            .getXattr(PosixAcl.ACCESS))
                    .isEqualTo(HexFormat.of()
                            .parseHex("02000000" + "01000600ffffffff" + "02000400d2040000" + "04000400ffffffff"
                                    + "0800060070110100" + "10000600ffffffff" + "20000000ffffffff"));
        }
    }

    @Test
    void changesOneOfTheFilesThatShareAttributes() throws IOException {
        Path image = Images.fixture(folder, "attributes");
        byte[] large;
        try (Rig rig = Images.rig()) {
            VfsPath root = rig.root(image);
            large = root.child("twin1").getXattr("user.large");
            assertThat(new String(large, UTF_8)).hasSize(5000).startsWith("large 0\n");
            root.child("twin1").setXattr("user.shared", new byte[300]);
            root.child("twin2").delete();
        }
        Images.check(image);
        try (Rig rig = Images.rig()) {
            VfsPath root = rig.root(image);
            assertThat(root.child("twin3").getXattr("user.shared")).hasSize(400);
            root.child("twin3").delete();
            assertThat(root.child("twin1").getXattr("user.large")).isEqualTo(large);
            root.child("twin1").delete();
        }
        Images.check(image);
    }

    @Test
    void editsBothPartsOfAnInlineDirectory() throws IOException {
        Path image = Images.fixture(folder, "attributes");
        try (Rig rig = Images.rig()) {
            VfsPath inline = rig.root(image).child("inline");
            inline.child("name0").delete();
            inline.child("name6").renameTo(inline.child("name5"), true);
            Trees.mkdir(inline.child("sub"));
            assertThat(inline.stat().size()).isLessThan(256);
            assertThat(Trees.names(inline))
                    .containsExactlyInAnyOrder("name1", "name2", "name3", "name4", "name5", "sub");
        }
        Images.check(image);
    }

    @Test
    void refusesWhatIsEncrypted() throws IOException {
        try (Rig rig = Images.rig()) {
            VfsPath root = rig.root(Images.fixture(folder, "attributes"));
            Images.assertRefused(Fault.UNSUPPORTED, "encrypted directory", () -> Trees.names(root.child("secret")));
            Images.assertRefused(Fault.UNSUPPORTED, "encrypted file", () -> Trees.read(root.resolve("plain/secret")));
            assertThat(root.resolve("plain/secret").listXattrs()).isEmpty();
        }
    }

    private static List<String> describe(Path image, String options) throws Exception {
        List<String> lines = new ArrayList<>();
        try (Rig rig = Images.rig()) {
            describe(rig.root(image, options), "", lines);
        }
        return lines;
    }

    private static void describe(VfsPath directory, String prefix, List<String> lines) throws Exception {
        for (VfsPath path : Trees.children(directory)) {
            Stat stat = path.stat(LinkOption.NOFOLLOW_LINKS);
            String name = prefix + path.name();
            if (stat.type() == FileType.SYMLINK) {
                lines.add(name + " -> " + path.readLink());
            } else if (!path.name().equals("secret")) {
                String content = stat.type() == FileType.FILE
                        ? HexFormat.of()
                                .formatHex(MessageDigest.getInstance("SHA-256").digest(Trees.read(path)), 0, 8)
                        : "-";
                lines.add("%s %o %d %s".formatted(name, stat.type().modeBits() | stat.mode(), stat.links(), content));
                if (stat.isDirectory()) {
                    describe(path, name + "/", lines);
                }
            }
        }
    }
}
