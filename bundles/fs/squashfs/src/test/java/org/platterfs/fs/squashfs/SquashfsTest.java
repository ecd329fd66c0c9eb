package org.platterfs.fs.squashfs;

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
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Extent;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Stat;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsPath;
import org.platterfs.spi.fs.FilesystemDriver;
import org.platterfs.support.conformance.FilesystemContract;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;

class SquashfsTest extends FilesystemContract {
    @Override
    protected FilesystemDriver driver() {
        return new SquashfsDriver();
    }

    @Override
    protected Set<Feature> features() {
        return Set.of(Feature.MODES, Feature.OWNERS, Feature.SYMLINKS, Feature.HARD_LINKS);
    }

    @Override
    protected Path image(Path tree, Path folder) throws IOException {
        return squash(tree, folder, "-b 32K");
    }

    private static Path squash(Path tree, Path folder, String options) throws IOException {
        NativeTools.require("mksquashfs");
        NativeTools.sh(folder, "mksquashfs \"$1\" img -quiet -no-progress -noappend -mem 64M " + options, tree);
        return folder.resolve("img");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-comp lzma",
                "-comp xz -Xbcj x86,arm",
                "-comp lzo -b 4K",
                "-comp lz4 -Xhc",
                "-comp zstd -b 1M",
                "-noI -noD -noF -noX",
                "-no-fragments -nopad",
                "-always-use-fragments -no-exports"
            })
    void readsEveryCompressorAndLayout(String options, @TempDir Path folder) throws IOException {
        Path tree = SampleTree.create(Files.createDirectory(folder.resolve("tree")), features());
        // Machine code, so that a branch filter wins.
        Files.copy(Path.of("/bin/ls"), tree.resolve("program"));
        Path image = squash(tree, folder, options);
        try (Rig rig = rig()) {
            Trees.assertSame(
                    Trees.describe(rig.host(tree), features(), true),
                    Trees.describe(rig.root(image), features(), true));
        }
    }

    @Test
    void readsDevicesAndAttributes(@TempDir Path folder) throws IOException {
        String value = "v".repeat(300);
        Path image = squash(
                Files.createDirectory(folder.resolve("tree")),
                folder,
                "-p 'disk b 640 12 34 259 70000' -p 'pipe i 600 0 0 f' -p 'a f 644 0 0 true' -p 'b f 644 0 0 true'");
        try (Rig rig = rig()) {
            Stat disk = rig.root(image).child("disk").stat();
            assertThat(List.of(disk.major(), disk.minor(), disk.uid(), disk.gid(), disk.mode()))
                    .containsExactly(259, 70_000, 12L, 34L, 0640);
            assertThat(rig.root(image).child("pipe").stat().type()).isEqualTo(FileType.FIFO);
        }
        NativeTools.require("setfattr");
        NativeTools.sh(
                folder,
                "cd tree; mkdir d; touch a b; setfattr -n user.shared -v $1 a b d; setfattr -n user.own -v 1 b",
                value);
        try (Rig rig = rig()) {
            Path tree = folder.resolve("tree");
            VfsPath root = rig.root(squash(tree, folder, ""));
            assertThat(root.child("b").listXattrs()).containsExactlyInAnyOrder("user.shared", "user.own");
            for (String name : List.of("a", "b", "d")) {
                assertThat(root.child(name).getXattr("user.shared")).asString().isEqualTo(value);
            }
        }
    }

    @Test
    void looksUpThroughTheIndexAndSeeksInALongFile(@TempDir Path folder) throws IOException {
        NativeTools.sh(
                folder,
                "mkdir tree; cd tree; seq -f 'a name that fills the directory %g' 8000 | xargs -d '\\n' touch; seq 1500000 > long; truncate -s 40M long; echo end >> long");
        Path tree = folder.resolve("tree");
        Path image = squash(tree, folder, "-b 4K -noI -comp lz4");
        try (Rig rig = rig()) {
            VfsPath root = rig.root(image);
            root.stat();
            long before = rig.bytesRead();
            assertThat(root.child("a name that fills the directory 999").stat().size())
                    .isZero();
            assertThat(rig.bytesRead() - before).isLessThan(200_000);
            for (int n = 1; n <= 8000; n++) {
                assertThat(root.child("a name that fills the directory " + n).statIfExists())
                        .isNotNull();
            }
            try (OpenFile file = root.child("long").open()) {
                for (long at : new long[] {(40 << 20) - 10, 9_000_000, 8_388_600, 5}) {
                    assertThat(Trees.read(file, at, 14)).isEqualTo(Patches.read(tree.resolve("long"), at, 14));
                }
                assertThat(file.extentAt(30 << 20).kind()).isEqualTo(Extent.Kind.HOLE);
            }
        }
    }

    @Test
    void namesAnOlderVersion() throws IOException {
        Path image = copyOfImage();
        Patches.write(image, 28, new byte[] {3});
        try (Rig rig = rig()) {
            assertThat(rig.session().devices(image.toString()).filesystem()).isEqualTo("squashfs3");
            assertThatThrownBy(() -> rig.root(image).stat())
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("version 3");
        }
    }

    @ParameterizedTest
    @CsvSource({"'', 8192", "'', 4200", "-noD, 4200"})
    void aBlockOfTheWrongLengthGivesNoneOfItsBytes(String options, int claimedSize, @TempDir Path folder)
            throws IOException {
        NativeTools.sh(folder, "mkdir tree; seq 9999 > tree/file; truncate -s 6000 tree/file");
        Path image = squash(folder.resolve("tree"), folder, "-b 4K -noI -no-fragments " + options);
        // The file's is the first inode.
        Patches.write(image, superblock(image).getLong(64) + 2 + 28, number(claimedSize));
        try (Rig rig = rig();
                OpenFile file = rig.root(image).child("file").open()) {
            assertThat(Trees.read(file, 0, 4)).asString().isEqualTo("1\n2\n");
            assertThatThrownBy(() -> Trees.read(file, 4096, 4))
                    .isInstanceOf(CorruptException.class)
                    .hasMessageContaining("it has 1904 bytes");
        }
    }

    @Test
    void refusesADirectoryOfGigabytes(@TempDir Path folder) throws IOException {
        NativeTools.require("setfattr");
        NativeTools.sh(folder, "mkdir tree; setfattr -n user.makes -v extended tree");
        Path image = squash(folder.resolve("tree"), folder, "-noI");
        Patches.write(image, superblock(image).getLong(64) + 2 + 20, number(Integer.MAX_VALUE));
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> rig.root(image).stat())
                    .isInstanceOf(CorruptException.class)
                    .hasMessageContaining("the size of a directory");
        }
    }

    @Test
    void refusesAFileOfTooManyBlocks(@TempDir Path folder) throws IOException {
        // A hole makes the inode an extended one, with 64 bits of size.
        NativeTools.sh(folder, "mkdir tree; truncate -s 16M tree/file");
        Path image = squash(folder.resolve("tree"), folder, "-b 4K -noI -no-fragments");
        long size = superblock(image).getLong(64) + 2 + 24;
        // 2^38 bytes are as many blocks as there may be.
        Patches.write(image, size, new byte[] {0, 0, 0, 0, 0x40});
        try (Rig rig = rig();
                OpenFile file = rig.root(image).child("file").open()) {
            assertThat(Trees.read(file, 0, 2)).containsExactly(0, 0);
        }
        Patches.write(image, size, new byte[] {1});
        try (Rig rig = rig();
                OpenFile file = rig.root(image).child("file").open()) {
            assertThatThrownBy(() -> Trees.read(file, 0, 2))
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("67,108,864 blocks");
        }
    }

    private static ByteBuffer superblock(Path image) throws IOException {
        return ByteBuffer.wrap(Patches.read(image, 0, Superblock.BYTES)).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static byte[] number(int value) {
        return ByteBuffer.allocate(4)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(value)
                .array();
    }
}
