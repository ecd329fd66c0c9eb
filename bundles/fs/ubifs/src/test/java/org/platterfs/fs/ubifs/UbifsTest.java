package org.platterfs.fs.ubifs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsPath;
import org.platterfs.block.ubi.UbiDriver;
import org.platterfs.spi.Driver;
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

class UbifsTest extends FilesystemContract {
    private static final Path SCRIPT = Path.of("../../support/unix/src/test/fixtures/tree.sh");
    private static final Set<Feature> KEPT =
            Set.of(Feature.MODES, Feature.SYMLINKS, Feature.HARD_LINKS, Feature.XATTRS);

    @Override
    protected FilesystemDriver driver() {
        return new UbifsDriver();
    }

    @Override
    protected List<Driver> otherDrivers() {
        return List.of(new UbiDriver());
    }

    @Override
    protected Set<Feature> features() {
        return Set.of(Feature.MODES, Feature.OWNERS, Feature.SYMLINKS, Feature.HARD_LINKS);
    }

    @Override
    protected Path image(Path tree, Path folder) throws IOException {
        return make(tree, folder, "-m 512 -e 15872 -x lzo");
    }

    private static Path make(Path tree, Path folder, String options) throws IOException {
        NativeTools.require("mkfs.ubifs");
        NativeTools.sh(folder, "mkfs.ubifs -r \"$1\" -o img -c 400 $2", tree, options);
        return folder.resolve("img");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"-m 2048 -e 126976 -x zstd", "-m 1 -e 65408 -x zlib -f 3", "-m 4096 -e 253952 -x none -k test"})
    void readsEveryCompressorAndHash(String options, @TempDir Path folder) throws IOException {
        Path tree = SampleTree.create(Files.createDirectory(folder.resolve("tree")), features());
        Path image = make(tree, folder, options);
        try (Rig rig = rig()) {
            // With the test hash, all these names collide.
            assertThat(rig.root(image)
                            .resolve("crowd/entry with a long name 77")
                            .stat()
                            .size())
                    .isEqualTo(77);
            Trees.assertSame(
                    Trees.describe(rig.host(tree), features(), true),
                    Trees.describe(rig.root(image), features(), true));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"clean", "journal"})
    void readsWhatLinuxWroteInUbi(String name, @TempDir Path folder) throws IOException {
        NativeTools.require("setfattr");
        ScriptedFixture fixture = new ScriptedFixture(name, SCRIPT, "fill change xattrs times");
        Path image = fixture.image(folder);
        try (Rig rig = rig()) {
            fixture.assertHeldBy(rig, image, KEPT);
            VfsPath root = rig.root(image);
            Stat wide = root.resolve("lost+found/wide").stat();
            assertThat(List.of(wide.type(), wide.major(), wide.minor()))
                    .containsExactly(FileType.BLOCK_DEVICE, 259, 70_000);
            Stat narrow = root.resolve("lost+found/narrow").stat();
            assertThat(List.of(narrow.major(), narrow.minor(), narrow.uid(), narrow.gid()))
                    .containsExactly(4, 5, 1234L, 5678L);
        }
    }

    @Test
    void readsAfterGarbageCollection(@TempDir Path folder) throws IOException {
        ScriptedFixture fixture = new ScriptedFixture("collected", SCRIPT, "fill change xattrs times");
        try (Rig rig = rig()) {
            fixture.assertHeldBy(rig, fixture.image(folder), KEPT);
        }
    }

    @Test
    void aTornLastWriteIsDroppedButDamageBeforeItIsReported(@TempDir Path folder) throws IOException {
        Path dump = new ScriptedFixture("journal", SCRIPT, "").image(folder);
        ByteBuffer flash = ByteBuffer.wrap(Files.readAllBytes(dump)).order(ByteOrder.LITTLE_ENDIAN);
        NavigableMap<Long, Integer> bySequence = new TreeMap<>();
        for (int at = 0; at < flash.limit(); at += 8) {
            if (Nodes.fault(flash, at) == null && flash.get(at + Nodes.NODE_TYPE) == Nodes.INODE) {
                bySequence.put(flash.getLong(at + Nodes.SQNUM), at);
            }
        }
        int last = bySequence.lastEntry().getValue();
        Patches.write(dump, last + 100, new byte[] {-1, -1, -1, -1});
        try (Rig rig = rig()) {
            assertThat(Trees.names(rig.root(dump))).contains("replaced").doesNotContain("doomed");
        }
        int earlier = bySequence.descendingMap().values().stream()
                .skip(30)
                .findFirst()
                .orElseThrow();
        Patches.write(dump, earlier + 100, new byte[] {-1, -1, -1, -1});
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> rig.root(dump).stat())
                    .isInstanceOf(CorruptException.class)
                    .hasMessageContaining("the journal goes on");
        }
    }

    @Test
    void refusesALogThatNamesGigabytesOfBuds(@TempDir Path folder) throws IOException {
        NativeTools.require("ubinize");
        Path image = make(Files.createDirectory(folder.resolve("tree")), folder, "-m 4096 -e 516096");
        ByteBuffer references = ByteBuffer.allocate(4000 * 64);
        for (int bud = 100; references.hasRemaining(); bud++) {
            ByteBuffer node = ByteBuffer.allocate(64).order(ByteOrder.LITTLE_ENDIAN);
            references.put(sealed(node.putInt(24, bud), Nodes.REFERENCE));
        }
        Patches.write(image, Superblock.FIRST_LOG_BLOCK * 516_096L + 4096, references.array());
        Files.write(
                folder.resolve("ini"),
                List.of("[a]", "mode=ubi", "image=img", "vol_id=0", "vol_size=3GiB", "vol_type=dynamic", "vol_name=a"));
        NativeTools.sh(folder, "ubinize -o dump -m 4096 -p 512KiB ini");
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> rig.root(folder.resolve("dump")).stat())
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("more than 1 GiB");
        }
    }

    @Test
    void refusesEncryptedNames(@TempDir Path folder) throws IOException {
        NativeTools.sh(folder, "mkdir tree; echo secret > tree/a; seq 100 | head -c 64 > key");
        Path image = make(folder.resolve("tree"), folder, "-m 512 -e 15872 --cipher AES-256-XTS --key key");
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> Trees.names(rig.root(image)))
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("encrypted");
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 104000, 'more than 100,000 names'", "60000, 100, do not fit"})
    void refusesAJournalWhoseNamesWouldFillTheHeap(int nameBytes, int names, String limit, @TempDir Path folder)
            throws IOException {
        int blockBytes = 516_096;
        Path image = make(Files.createDirectory(folder.resolve("tree")), folder, "-m 4096 -e " + blockBytes);
        ByteBuffer entry = ByteBuffer.allocate((57 + nameBytes + 7) & -8).order(ByteOrder.LITTLE_ENDIAN);
        byte[] node =
                sealed(entry.putInt(Nodes.KEY + 4, Nodes.ENTRY << 29).putShort(50, (short) nameBytes), Nodes.ENTRY);
        int perBud = blockBytes / node.length;
        for (int bud = 0; bud * perBud < names; bud++) {
            ByteBuffer block = ByteBuffer.allocate(blockBytes);
            while (block.remaining() >= node.length) {
                block.put(node);
            }
            Arrays.fill(block.array(), block.position(), blockBytes, (byte) -1);
            Patches.write(image, (30L + bud) * blockBytes, block.array());
            Patches.write(
                    image,
                    (long) Superblock.FIRST_LOG_BLOCK * blockBytes + 4096 + 64L * bud,
                    sealed(
                            ByteBuffer.allocate(64)
                                    .order(ByteOrder.LITTLE_ENDIAN)
                                    .putInt(24, 30 + bud),
                            Nodes.REFERENCE));
        }
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> rig.root(image).stat()).hasMessageContaining(limit);
        }
    }

    @Test
    void refusesEraseBlocksOfMoreThanEightMebibytes() throws IOException {
        Path image = copyOfImage();
        ByteBuffer superblock = read(image, 0, Superblock.BYTES);
        Patches.write(image, 0, sealed(superblock.putInt(36, (8 << 20) + 512), Nodes.SUPERBLOCK));
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> rig.root(image).stat())
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("more than 8 MiB");
        }
    }

    @Test
    void readsAnIndexOfSixtyFourLevelsAndNoMore(@TempDir Path folder) throws IOException {
        int blockBytes = 15_872;
        NativeTools.sh(folder, "mkdir tree; echo deep > tree/a");
        Path image = make(folder.resolve("tree"), folder, "-m 512 -e " + blockBytes);
        for (int level = 1; level < 64; level++) {
            raiseRoot(image, blockBytes, level);
        }
        try (Rig rig = rig()) {
            assertThat(Trees.text(rig.root(image).child("a"))).isEqualTo("deep\n");
        }
        raiseRoot(image, blockBytes, 64);
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> rig.root(image).stat())
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("more than 64 levels");
        }
    }

    /** Writes a new root behind the old one, which is its only child. */
    private static void raiseRoot(Path image, long blockBytes, int level) throws IOException {
        ByteBuffer master = read(image, blockBytes, 512);
        Nodes.Place old = Nodes.Place.at(master, 48);
        ByteBuffer root = ByteBuffer.allocate(48).order(ByteOrder.LITTLE_ENDIAN);
        root.putShort(24, (short) 1).putShort(26, (short) level).put(28, Fields.bytes(master, 48, 12));
        // The least key is that of the root directory's inode.
        root.putInt(40, 1);
        long offset = (old.offset() + old.length() + 7) & -8;
        Patches.write(image, old.block() * blockBytes + offset, sealed(root, Nodes.INDEX));
        byte[] newMaster = sealed(master.putInt(52, (int) offset).putInt(56, root.limit()), Nodes.MASTER);
        Patches.write(image, blockBytes, newMaster);
        Patches.write(image, 2 * blockBytes, newMaster);
    }

    private static ByteBuffer read(Path image, long offset, int length) throws IOException {
        return ByteBuffer.wrap(Patches.read(image, offset, length)).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static byte[] sealed(ByteBuffer node, int type) {
        node.putInt(0, Nodes.MAGIC).putInt(Nodes.LEN, node.limit()).put(Nodes.NODE_TYPE, (byte) type);
        node.putInt(Nodes.CRC, Flash.crcFromOnes(node, Nodes.SQNUM, node.limit() - Nodes.SQNUM));
        return Fields.bytes(node, 0, node.limit());
    }
}
