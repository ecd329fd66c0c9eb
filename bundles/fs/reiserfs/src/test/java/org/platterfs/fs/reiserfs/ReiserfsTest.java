package org.platterfs.fs.reiserfs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsPath;
import org.platterfs.spi.fs.FilesystemDriver;
import org.platterfs.support.conformance.FilesystemContract;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.ScriptedFixture;
import org.platterfs.support.conformance.Trees;
import org.platterfs.support.unix.Fields;
import org.platterfs.support.unix.PosixAcl;

/** Only a kernel can fill a ReiserFS, so the images are fixtures. */
class ReiserfsTest extends FilesystemContract {
    private static final Path SCRIPT = Path.of("../../support/unix/src/test/fixtures/tree.sh");
    private static final ScriptedFixture USUAL = new ScriptedFixture("36-r5", SCRIPT, "fill change xattrs acl times");
    private static final Set<Feature> KEPT = Set.of(Feature.MODES, Feature.SYMLINKS, Feature.HARD_LINKS);

    @Override
    protected FilesystemDriver driver() {
        return new ReiserfsDriver();
    }

    @Override
    protected Set<Feature> features() {
        return KEPT;
    }

    @Override
    protected void tree(Path folder) throws IOException {
        NativeTools.require("setfattr");
        USUAL.tree(folder);
    }

    @Override
    protected Path image(Path tree, Path folder) throws IOException {
        return USUAL.image(folder);
    }

    @ParameterizedTest
    @ValueSource(strings = {"36-tea", "36-rupasov", "36-journal"})
    void readsEveryHashAndTheJournal(String name, @TempDir Path folder) throws IOException {
        ScriptedFixture fixture = new ScriptedFixture(name, SCRIPT, "fill change times");
        try (Rig rig = rig()) {
            fixture.assertHeldBy(rig, fixture.image(folder), KEPT);
        }
    }

    /** Linux 6.1 does not mount version 3.5, so the items are rewritten here, and GRUB confirms the result. */
    @Test
    void readsItemsOfVersion35(@TempDir Path folder) throws IOException {
        NativeTools.require("grub-fstest");
        ScriptedFixture fixture = new ScriptedFixture("36-tea", SCRIPT, "fill change times");
        Path image = fixture.image(folder);
        ByteBuffer disk = ByteBuffer.wrap(Files.readAllBytes(image)).order(ByteOrder.LITTLE_ENDIAN);
        makeOld(disk, disk.getInt(65_536 + 8));
        Files.write(image, disk.array());
        try (Rig rig = rig()) {
            fixture.assertHeldBy(rig, image, KEPT);
            for (String name : List.of("size 1000", "size 70001")) {
                assertThat(NativeTools.sh(folder, "grub-fstest \"$1\" cat \"/$2\"", image, name))
                        .isEqualTo(Trees.text(rig.root(image).child(name)));
            }
        }
    }

    /** reiserfsck takes such a size for sound. The one file ends in a tail, and the other in a block. */
    @ParameterizedTest
    @ValueSource(ints = {1000, 70_001})
    void givesZerosBehindTheLastItem(int size, @TempDir Path folder) throws IOException {
        Path image = USUAL.image(folder);
        byte[] disk = Files.readAllBytes(image);
        ByteBuffer fields = ByteBuffer.wrap(disk).order(ByteOrder.LITTLE_ENDIAN);
        for (int at = 0; at + 16 <= disk.length; at += 4) {
            if (FileType.ofMode(fields.getChar(at)) == FileType.FILE && fields.getLong(at + 8) == size) {
                fields.putLong(at + 8, 200_000);
            }
        }
        Files.write(image, disk);
        try (Rig rig = rig()) {
            assertThat(Trees.read(rig.root(image).child("size " + size)))
                    .isEqualTo(Arrays.copyOf(Trees.read(rig.root(image()).child("size " + size)), 200_000));
        }
    }

    private static void makeOld(ByteBuffer disk, int block) {
        ByteBuffer node = Fields.slice(disk, block * 4096, 4096);
        int count = node.getShort(2);
        if (node.getShort(0) > 1) {
            for (int child = 0; child <= count; child++) {
                makeOld(disk, node.getInt(24 + 16 * count + 8 * child));
            }
            return;
        }
        for (int head = 24; head <= 24 * count; head += 24) {
            Key.Kind kind = Key.kind(node, head);
            node.putShort(head + 22, (short) 0);
            if (kind == Key.Kind.STAT) {
                ByteBuffer body = Fields.slice(node, node.getShort(head + 20), 44);
                ByteBuffer old = ByteBuffer.allocate(32)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putShort(body.getShort(0))
                        .putShort(body.getShort(4))
                        .putShort(body.getShort(16))
                        .putShort(body.getShort(20))
                        .putInt(body.getInt(8))
                        .put(body.slice(24, 16))
                        .putInt(-1);
                body.put(old.array());
                node.putShort(head + 18, (short) 32);
            } else if (kind != Key.Kind.DIRECTORY) {
                node.putInt(head + 12, kind == Key.Kind.DIRECT ? -1 : -2);
            }
        }
    }

    @Test
    void aTransactionWithoutItsCommitBlockDoesNotCount(@TempDir Path folder) throws IOException {
        Path image = new ScriptedFixture("36-journal", SCRIPT, "").image(folder);
        // The journal has 512 blocks from block 18, and its header follows.
        int first = ByteBuffer.wrap(Patches.read(image, 530 * 4096, 8))
                .order(ByteOrder.LITTLE_ENDIAN)
                .getInt(4);
        int length = ByteBuffer.wrap(Patches.read(image, (18 + first) * 4096L, 8))
                .order(ByteOrder.LITTLE_ENDIAN)
                .getInt(4);
        Patches.write(image, (18 + (first + 1 + length) % 512) * 4096L, new byte[8]);
        try (Rig rig = rig()) {
            assertThat(Trees.names(rig.root(image))).contains("doomed", "moved");
        }
    }

    @Test
    void readsAttributesDevicesAndTheLabel() throws IOException {
        try (Rig rig = rig()) {
            VfsPath root = rig.root(image());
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
            assertThat(rig.session().devices(image().toString()).label()).isEqualTo("Sample");
        }
    }

    @ParameterizedTest
    @CsvSource({"empty-35, 4096", "empty-1k, 1024", "empty-8k, 8192"})
    void readsANewFilesystem(String name, int blockBytes, @TempDir Path folder) throws IOException {
        Path image = new ScriptedFixture(name, SCRIPT, "").image(folder);
        try (Rig rig = rig()) {
            VfsPath root = rig.root(image);
            assertThat(Trees.names(root)).isEmpty();
            assertThat(root.volume().space().blockBytes()).isEqualTo(blockBytes);
            assertThat(root.volume().space().totalBytes()).isEqualTo(Files.size(image));
        }
    }
}
