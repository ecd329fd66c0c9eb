package org.platterfs.fs.jffs2;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsPath;
import org.platterfs.spi.fs.FilesystemDriver;
import org.platterfs.support.conformance.FilesystemContract;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.ScriptedFixture;
import org.platterfs.support.conformance.Trees;
import org.platterfs.support.unix.Fields;
import org.platterfs.support.unix.Flash;
import org.platterfs.support.unix.PosixAcl;

class Jffs2Test extends FilesystemContract {
    private static final Path SCRIPT = Path.of("../../support/unix/src/test/fixtures/tree.sh");
    private static final Set<Feature> KEPT = Set.of(Feature.MODES, Feature.SYMLINKS, Feature.HARD_LINKS);

    @Override
    protected FilesystemDriver driver() {
        return new Jffs2Driver();
    }

    @Override
    protected Set<Feature> features() {
        return Set.of(Feature.MODES, Feature.OWNERS, Feature.SYMLINKS, Feature.HARD_LINKS);
    }

    @Override
    protected Path image(Path tree, Path folder) throws IOException {
        return make(tree, folder, "mkfs.jffs2 -e 128KiB -p");
    }

    private static Path make(Path tree, Path folder, String command) throws IOException {
        NativeTools.require("mkfs.jffs2", "sumtool");
        NativeTools.sh(folder, command + " -r \"$1\" -o img", tree);
        return folder.resolve("img");
    }

    @ParameterizedTest
    @ValueSource(strings = {"-b -X lzo -x zlib -x rtime", "-x zlib -n", "-m none -e 16KiB", "-b -s 16384"})
    void readsEveryCompressorInBothByteOrders(String options, @TempDir Path folder) throws IOException {
        Path tree = SampleTree.create(Files.createDirectory(folder.resolve("tree")), features());
        Path image = make(tree, folder, "mkfs.jffs2 " + options);
        try (Rig rig = rig()) {
            Trees.assertSame(
                    Trees.describe(rig.host(tree), features(), true),
                    Trees.describe(rig.root(image), features(), true));
            assertThat(rig.warnings()).isEmpty();
        }
    }

    @Test
    void readsSummariesBehindErasedBlocks(@TempDir Path folder) throws IOException {
        NativeTools.sh(
                folder,
                "sumtool -e 128KiB -p -i \"$1\" -o summed; { head -c 384K /dev/zero | tr '\\0' '\\377'; cat summed; } > dump",
                image());
        try (Rig rig = rig()) {
            Trees.assertSame(
                    Trees.describe(rig.root(image()), features(), true),
                    Trees.describe(rig.root(folder.resolve("dump")), features(), true));
        }
    }

    @Test
    void readsWhatLinuxChangedAndCollected(@TempDir Path folder) throws IOException {
        NativeTools.require("setfattr");
        ScriptedFixture fixture = new ScriptedFixture("used", SCRIPT, "fill change xattrs acl times");
        Path image = fixture.image(folder);
        try (Rig rig = rig()) {
            fixture.assertHeldBy(rig, image, KEPT);
            VfsPath root = rig.root(image);
            assertThat(root.child("appended").getXattr(PosixAcl.ACCESS))
                    .asHexString()
                    .isEqualToIgnoringCase("02000000" + "01000600ffffffff" + "02000400e8030000" + "04000400ffffffff"
                            + "10000400ffffffff" + "20000000ffffffff");
            assertThat(root.child("shrunk").listXattrs()).containsExactly("user.kept");
            assertThat(root.child("shrunk").getXattr("user.kept"))
                    .asString()
                    .startsWith("1,2,3,")
                    .endsWith(",300");
            assertThat(root.child("a").getXattr("user.folder")).asString().isEqualTo("yes");
            Stat wide = root.resolve("lost+found/wide").stat();
            assertThat(List.of(wide.type(), wide.major(), wide.minor()))
                    .containsExactly(FileType.BLOCK_DEVICE, 259, 70_000);
            Stat narrow = root.resolve("lost+found/narrow").stat();
            assertThat(List.of(narrow.major(), narrow.minor(), narrow.uid(), narrow.gid()))
                    .containsExactly(4, 5, 1234L, 5678L);
            assertThat(rig.warnings()).isEmpty();
        }
    }

    @Test
    void aNodeThatIsMarkedObsoleteDoesNotCount(@TempDir Path folder) throws IOException {
        NativeTools.sh(folder, "mkdir tree; touch tree/kept tree/struck");
        Path image = make(folder.resolve("tree"), folder, "mkfs.jffs2");
        Patches.write(image, Files.readString(image, ISO_8859_1).indexOf("struck") - 37, new byte[] {(byte) 0xC0});
        try (Rig rig = rig()) {
            assertThat(Trees.names(rig.root(image))).containsExactly("kept");
            assertThat(rig.warnings()).isEmpty();
        }
    }

    @Test
    void badDataFailsItsFileAlone(@TempDir Path folder) throws IOException {
        NativeTools.sh(folder, "mkdir tree; echo good > tree/a; echo sound > tree/b");
        Path image = make(folder.resolve("tree"), folder, "mkfs.jffs2 -m none");
        Patches.write(image, Files.readString(image, ISO_8859_1).indexOf("sound"), new byte[] {'f'});
        try (Rig rig = rig()) {
            assertThat(Trees.text(rig.root(image).child("a"))).isEqualTo("good\n");
            assertThatThrownBy(() -> Trees.text(rig.root(image).child("b")))
                    .isInstanceOf(CorruptException.class)
                    .hasMessageContaining("checksum");
            assertThat(rig.warnings()).singleElement().asString().contains("damaged");
        }
    }

    @Test
    void aWriteThatAPowerCutToreNeverHappened(@TempDir Path folder) throws IOException {
        NativeTools.sh(folder, "mkdir tree; echo earlier > tree/a");
        Path image = make(folder.resolve("tree"), folder, "mkfs.jffs2 -m none");
        int at = Files.readString(image, ISO_8859_1).indexOf("earlier") - Write.DATA;
        ByteBuffer node =
                ByteBuffer.wrap(Patches.read(image, at, Write.DATA + 8)).order(ByteOrder.LITTLE_ENDIAN);
        node.put(Write.DATA, "updated\n".getBytes(UTF_8)).putInt(16, node.getInt(16) + 1);
        node.putInt(60, Flash.crcFromZero(node, Write.DATA, 8)).putInt(64, Flash.crcFromZero(node, 0, 60));
        Patches.write(image, Files.size(image), node.array());
        try (Rig rig = rig()) {
            assertThat(Trees.text(rig.root(image).child("a"))).isEqualTo("updated\n");
        }
        Patches.write(image, Files.size(image) - 4, new byte[] {-1, -1, -1, -1});
        try (Rig rig = rig()) {
            assertThat(Trees.text(rig.root(image).child("a"))).isEqualTo("earlier\n");
            assertThat(rig.warnings()).singleElement().asString().contains("half-written");
        }
    }

    @Test
    void truncatedBytesDoNotComeBackInAGap(@TempDir Path folder) throws IOException {
        Path image = fileOfDigits(folder);
        appendWrite(image, 10, 2, 0, "");
        appendWrite(image, 11, 9, 8, "x");
        try (Rig rig = rig()) {
            assertThat(Trees.text(rig.root(image).child("a"))).isEqualTo("01" + "\0".repeat(6) + "x");
        }
    }

    @Test
    void aFileMayEndInAGapButNotWhereItsDataStops(@TempDir Path folder) throws IOException {
        Path image = fileOfDigits(folder);
        appendWrite(image, 10, 15, 10, "ab");
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> Trees.text(rig.root(image).child("a")))
                    .isInstanceOf(CorruptException.class)
                    .hasMessageContaining("no node holds byte 12");
        }
        // Version 11 wrote at byte 100, and was collected after this truncation.
        appendWrite(image, 12, 14, 0, "");
        try (Rig rig = rig()) {
            assertThat(Trees.text(rig.root(image).child("a"))).isEqualTo("0123456789ab\0\0");
        }
    }

    @Test
    void opensWithAttributeReferencesWhoseHashesCollide(@TempDir Path folder) throws IOException {
        Path image = fileOfDigits(folder);
        ByteBuffer nodes = ByteBuffer.allocate(300_000 * 28);
        for (int inode = 10; nodes.hasRemaining(); inode++) {
            ByteBuffer node = node(0xE009, 28).putInt(12, inode).putInt(16, -31 * inode);
            nodes.put(node.putInt(24, Flash.crcFromZero(node, 0, 24)));
        }
        Patches.write(image, Files.size(image), nodes.array());
        try (Rig rig = rig()) {
            assertThat(Trees.names(rig.root(image))).containsExactly("a");
            assertThat(rig.warnings()).isEmpty();
        }
    }

    @Test
    void readsTheNewestValueOfEachOfManyAttributes(@TempDir Path folder) throws IOException {
        Path image = fileOfDigits(folder);
        int names = 20_000;
        ByteBuffer nodes = ByteBuffer.allocate(2 * names * (44 + 28));
        // Each name comes twice, the newer value first.
        for (int id = 2 * names - 1; id >= 0; id--) {
            ByteBuffer value = node(0xE008, 44).putInt(12, id).put(20, new byte[] {1, 5, 6});
            value.put(32, ((10_000 + id % names) + "\0" + (100_000 + id)).getBytes(UTF_8));
            value.putInt(24, Flash.crcFromZero(value, 32, 12)).putInt(28, Flash.crcFromZero(value, 0, 28));
            ByteBuffer use = node(0xE009, 28).putInt(12, 2).putInt(16, id).putInt(20, 2 * id);
            nodes.put(value).put(use.putInt(24, Flash.crcFromZero(use, 0, 24)));
        }
        Patches.write(image, Files.size(image), nodes.array());
        try (Rig rig = rig()) {
            VfsPath file = rig.root(image).child("a");
            assertThat(file.listXattrs()).hasSize(names);
            for (int n = 0; n < names; n++) {
                assertThat(file.getXattr("user." + (10_000 + n))).asString().isEqualTo("" + (100_000 + names + n));
            }
        }
    }

    @Test
    void refusesMoreNamesThanFitInMemory(@TempDir Path folder) throws IOException {
        Path image = fileOfDigits(folder);
        ByteBuffer node =
                node(0xE001, 292).put(28, (byte) 252).put(40, "n".repeat(252).getBytes(UTF_8));
        node.putInt(32, Flash.crcFromZero(node, 0, 32)).putInt(36, Flash.crcFromZero(node, 40, 252));
        ByteBuffer nodes = ByteBuffer.allocate(70_000 * 292);
        while (nodes.hasRemaining()) {
            nodes.put(node.rewind());
        }
        Patches.write(image, Files.size(image), nodes.array());
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> rig.root(image).stat())
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("16 MiB of names");
        }
    }

    /** Returns an image whose inode 2 is the file a. */
    private static Path fileOfDigits(Path folder) throws IOException {
        NativeTools.sh(folder, "mkdir tree; printf 0123456789 > tree/a");
        return make(folder.resolve("tree"), folder, "mkfs.jffs2 -m none");
    }

    private static void appendWrite(Path image, int version, int size, int offset, String data) throws IOException {
        int length = data.length();
        ByteBuffer node = node(0xE002, Write.DATA + length).put(Write.DATA, data.getBytes(UTF_8));
        node.putInt(12, 2).putInt(16, version).putInt(Write.MODE, 0100644).putInt(Write.ISIZE, size);
        node.putInt(44, offset).putInt(48, length).putInt(52, length);
        node.putInt(60, Flash.crcFromZero(node, Write.DATA, length)).putInt(64, Flash.crcFromZero(node, 0, 60));
        Patches.write(image, (Files.size(image) + 3) & -4, Fields.bytes(node, 0, node.limit()));
    }

    private static ByteBuffer node(int type, int length) {
        ByteBuffer node = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
        node.putShort(0, (short) 0x1985).putShort(2, (short) type).putInt(4, length);
        return node.putInt(8, Flash.crcFromZero(node, 0, 8));
    }

    @Test
    void readsOpenWrtsLzma(@TempDir Path folder) throws IOException {
        NativeTools.require("xz");
        NativeTools.sh(
                folder, "mkdir tree; seq 900 > tree/a; xz -F raw --lzma1=lc=0,lp=0,pb=0,dict=8KiB < tree/a > packed");
        Path image = make(folder.resolve("tree"), folder, "mkfs.jffs2 -m none");
        int at = Files.readString(image, ISO_8859_1).indexOf("1\n2\n3\n") - Write.DATA;
        byte[] packed = Files.readAllBytes(folder.resolve("packed"));
        ByteBuffer node = ByteBuffer.wrap(Patches.read(image, at, Write.DATA + packed.length))
                .order(ByteOrder.LITTLE_ENDIAN);
        node.put(Write.DATA, packed).putInt(48, packed.length).put(56, (byte) 8);
        node.putInt(60, Flash.crcFromZero(node, Write.DATA, packed.length)).putInt(64, Flash.crcFromZero(node, 0, 60));
        Patches.write(image, at, node.array());
        try (Rig rig = rig()) {
            assertThat(Trees.text(rig.root(image).child("a"))).isEqualTo(Files.readString(folder.resolve("tree/a")));
        }
    }

    @Test
    void refusesToScanADeviceOfTerabytes() throws IOException {
        Path image = copyOfImage();
        Patches.resize(image, 1L << 40);
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> rig.root(image).stat())
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("4 GiB");
        }
    }
}
