package org.platterfs.fs.xfs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.Stat;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

class XfsFeaturesTest {
    private final Rig rig = Rig.with(new XfsDriver());

    @TempDir
    Path folder;

    @AfterEach
    void close() throws IOException {
        rig.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "-m crc=0 -n ftype=0",
                "-s size=4096 -n size=65536 -i size=2048",
                "-b size=65536",
                "-l su=256k"
            })
    void readsEveryGeometry(String options) throws IOException {
        Path tree = Volumes.sampleTree(folder.resolve("tree"));
        VfsPath root = rig.root(Volumes.of(Volumes.entriesOf(tree), folder, options));
        Trees.assertSame(Trees.describe(rig.host(tree), Set.of(), false), Trees.describe(root, Set.of(), false));
        assertThat(rig.warnings()).isEmpty();
    }

    @Test
    void readsDevicesOwnersAndLinksAfterAChangeOfUuid() throws IOException {
        Path image = Volumes.of("tty cu-620 70000 5 4 300\nlink l--777 0 0 tty", folder, "-L Label");
        NativeTools.sh(folder, "xfs_db -x -c 'uuid 01234567-89ab-cdef-0123-456789abcdef' img");
        assertThat(rig.root(image).resolve("link").stat())
                .extracting(Stat::type, Stat::mode, Stat::uid, Stat::gid, Stat::major, Stat::minor)
                .containsExactly(FileType.CHARACTER_DEVICE, 04620, 70000L, 5L, 4, 300);
    }

    @Test
    void readsInodeNumbersOfMoreThan32Bits() throws IOException {
        Patches.resize(folder.resolve("img"), 8L << 40);
        String entries = IntStream.range(0, 8)
                .mapToObj(n -> n + " d--755 0 0\nlink l--777 0 0 to" + n + "\n$\n")
                .collect(Collectors.joining());
        List<VfsPath> directories = Trees.children(rig.root(Volumes.of(entries, folder, "-l size=64m")));
        long highest = 0;
        for (VfsPath directory : directories) {
            assertThat(directory.resolve("link").readLink()).isEqualTo("to" + directory.name());
            highest = Math.max(highest, directory.stat().inode());
        }
        assertThat(highest).isGreaterThan(1L << 32);
    }

    @Test
    void ignoresCaseWhereTheVolumeDoes() throws IOException {
        String entries = Volumes.entriesOf(Volumes.sampleTree(folder.resolve("tree")));
        assertThat(rig.root(Volumes.of(entries, folder, "-n version=ci"))
                        .resolve("CROWD/Entry_with_a_long_name_77")
                        .stat()
                        .size())
                .isEqualTo(77);
    }

    @Test
    void findsNamesWithOneHashAcrossLeaves() throws IOException {
        // Bit 0 of a byte and bit 7 of the next fall on the same bit of the hash.
        List<String> names = IntStream.range(0, 1024)
                .mapToObj(n -> IntStream.range(0, 10)
                        .mapToObj(bit -> (n >> bit & 1) == 0 ? "b!" : "c\u00A1")
                        .collect(Collectors.joining()))
                .toList();
        Files.writeString(
                folder.resolve("proto"),
                "none\n0 0\nd--755 0 0\n" + String.join(" p--644 0 0\n", names) + " p--644 0 0\n$\n",
                ISO_8859_1);
        NativeTools.require("mkfs.xfs");
        NativeTools.sh(folder, "truncate -s 300M img; mkfs.xfs -q -p proto img");
        VfsPath root = rig.root(folder.resolve("img"));
        assertThat(names.stream()
                        .map(name -> HashTree.hash(name.getBytes(ISO_8859_1)))
                        .distinct())
                .hasSize(1);
        for (String name : names) {
            assertThat(root.child(Names.decode(name.getBytes(ISO_8859_1)))
                            .stat()
                            .type())
                    .isEqualTo(FileType.FIFO);
        }
    }

    @Test
    void readsAttributesAndBigTimes() throws IOException {
        VfsPath root = rig.root(Volumes.fixture("tree.img", folder));
        for (String space : List.of("user", "trusted", "security")) {
            assertThat(root.resolve("short-attributes").getXattr(space + ".a"))
                    .asString(UTF_8)
                    .isEqualTo(space);
        }
        assertThat(root.resolve("leaf-attributes").getXattr("user.remote"))
                .asString(UTF_8)
                .isEqualTo("0123456789".repeat(900));
        assertThat(root.resolve("node-attributes").listXattrs()).hasSize(300);
        for (int n = 0; n < 300; n++) {
            assertThat(root.resolve("node-attributes").getXattr("user.name" + n))
                    .asString(UTF_8)
                    .isEqualTo("value " + n);
        }
        assertThat(root.resolve("acl").listXattrs()).containsExactly("system.posix_acl_access");
        assertThat(root.resolve("acl").getXattr("system.posix_acl_access"))
                .isEqualTo(
                        HexFormat.of()
                                .parseHex(
                                        "0200000001000600ffffffff02000400e803000004000400ffffffff10000400ffffffff20000000ffffffff"));
        assertThat(root.resolve("future").stat().modified()).isEqualTo("2400-01-02T03:04:05.123456789Z");
        assertThat(root.resolve("past").stat().modified()).isEqualTo("1950-01-02T03:04:05.5Z");
        assertThat(rig.warnings()).isEmpty();
    }

    @Test
    void refusesToListAttributesWithoutEnd() throws IOException {
        Path image = Volumes.of("file p--644 0 0", folder, "-m crc=0 -b size=65536");
        NativeTools.sh(folder, "for n in {0..9}; do xfs_db -x -c 'path /file' -c \"attr_set -v 60000 a$n\" img; done");
        // Ten blocks of the fork become a chain of leaves, whose entries all share one name.
        for (int block = 0; block < 10; block++) {
            String offset = NativeTools.sh(
                    folder,
                    "xfs_db -r -c 'path /file' -c \"ablock $1\" -c stack img 2>&1 | grep -oP 'byte offset \\K\\d+'",
                    block);
            ByteBuffer leaf = ByteBuffer.allocate(65536)
                    .putInt(0, (block + 1) % 10)
                    .putChar(8, (char) 0xFBEE)
                    .putChar(12, (char) 8000)
                    .put(65_002, (byte) 255);
            for (int entry = 0; entry < 8000; entry++) {
                leaf.putChar(36 + 8 * entry, (char) 65_000).put(38 + 8 * entry, (byte) 1);
            }
            Patches.write(image, Long.parseLong(offset.strip()), leaf.array());
        }
        assertThatThrownBy(() -> rig.root(image).resolve("file").listXattrs())
                .isInstanceOf(UnsupportedFeatureException.class)
                .hasMessageContaining("65,536 attributes");
    }

    @Test
    void warnsOfADirtyLog() throws IOException {
        assertThat(Trees.text(rig.root(Volumes.fixture("dirty.img", folder)).resolve("file")))
                .isEqualTo("kept\n");
        assertThat(rig.warnings()).singleElement().asString().contains("log is dirty");
    }

    @Test
    void refusesARealtimeFile() throws IOException {
        Path image = Volumes.of("file ---644 0 0 " + Files.writeString(folder.resolve("file"), "text"), folder, "");
        NativeTools.sh(folder, "xfs_db -x -c 'path /file' -c 'write -d core.realtime 1' img");
        assertThatThrownBy(() -> Trees.read(rig.root(image).resolve("file")))
                .isInstanceOf(UnsupportedFeatureException.class)
                .hasMessageContaining("realtime");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sb 0",
                "path /text",
                "path /block;dblock 0",
                "path /comb;addr u3.bmbt.ptrs[1]",
                "path /remote;dblock 0",
                "path /node-attributes;ablock 0"
            })
    void verifiesChecksums(String commands) throws IOException {
        NativeTools.require("xfs_db");
        Path image = Volumes.fixture("tree.img", folder);
        String offset = NativeTools.sh(
                folder,
                "tr ';' '\\n' <<< \"$1;stack\" | xfs_db -r tree.img 2>&1 | grep -oP 'byte offset \\K\\d+'",
                commands);
        long at = Long.parseLong(offset.strip()) + 500;
        Patches.write(image, at, new byte[] {(byte) ~Patches.read(image, at, 1)[0]});
        assertThatThrownBy(() -> Trees.describe(rig.root(image), Set.of(Feature.XATTRS), false))
                .isInstanceOf(CorruptException.class)
                .hasMessageContaining("checksum");
    }

    @Test
    void aDirectoryThatRepeatsABlockIsCorrupt() throws IOException {
        Path image = Volumes.of(
                IntStream.range(0, 400)
                        .mapToObj(n -> "entry-" + n + " p--644 0 0")
                        .collect(Collectors.joining("\n")),
                folder,
                "-m crc=0");
        NativeTools.sh(folder, """
first=$(xfs_db -r -c 'path /' -c 'print u.bmx[0].startblock' img)
for field in '[0].blockcount 1' '[1].startoff 1' "[1].startblock ${first##* }"; do
  xfs_db -x -c 'path /' -c "write u.bmx$field" img
done""");
        assertThatThrownBy(() -> Trees.names(rig.root(image)))
                .isInstanceOf(CorruptException.class)
                .hasMessageContaining("twice");
    }
}
