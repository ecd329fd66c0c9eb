package org.platterfs.fs.sqlar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.Feature;
import org.platterfs.api.FileQuery;
import org.platterfs.api.FileType;
import org.platterfs.api.FormatRequest;
import org.platterfs.api.Listing;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.api.VfsPath;
import org.platterfs.spi.Device;
import org.platterfs.spi.Recognition;
import org.platterfs.spi.block.Child;
import org.platterfs.spi.block.Layer;
import org.platterfs.spi.block.LayerContext;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.spi.block.Slice;
import org.platterfs.spi.fs.FilesystemDriver;
import org.platterfs.support.conformance.Damage;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;
import org.platterfs.support.conformance.WritableMountContract;

class SqlarTest extends WritableMountContract {
    /** What {@code sqlite3 -Ax} does, but for links: in version 3.40 it tries to uncompress their targets, its own too. */
    private static final String EXTRACT =
            "SELECT writefile(name, iif(sz < 0, data, sqlar_uncompress(data, sz)), mode) FROM sqlar ORDER BY name";

    @TempDir
    Path work;

    @Override
    protected FilesystemDriver driver() {
        return new SqlarDriver();
    }

    /** With a dot as its argument, sqlite3 starts every name with "./". */
    @Override
    protected VfsPath mount(Rig rig, Path tree, Path folder) throws IOException {
        NativeTools.require("sqlite3");
        NativeTools.sh(tree, "sqlite3 \"$1\" -Ac .", folder.resolve("a?.sqlar"));
        return rig.root(folder.resolve("a?.sqlar"));
    }

    @Override
    protected Path seenFromOutside(Path tree, Path folder) throws IOException {
        assertThat(NativeTools.sh(folder, "sqlite3 a?.sqlar 'PRAGMA integrity_check'"))
                .isEqualTo("ok\n");
        NativeTools.sh(folder, "mkdir out; cd out; sqlite3 ../a?.sqlar \"$1\"", EXTRACT);
        return folder.resolve("out");
    }

    private Path archive(String rows) throws IOException {
        NativeTools.require("sqlite3");
        NativeTools.sh(
                work,
                "sqlite3 a \"$1\"",
                "CREATE TABLE sqlar(name TEXT PRIMARY KEY, mode INT, mtime INT, sz INT, data BLOB); INSERT INTO sqlar VALUES "
                        + rows);
        return work.resolve("a");
    }

    private static List<String> found(VfsPath directory, FileQuery query) throws IOException {
        List<String> paths = new ArrayList<>();
        try (Listing listing = directory.search(query)) {
            for (Listing.Entry entry = listing.next(); entry != null; entry = listing.next()) {
                paths.add(entry.path().toString().substring(directory.toString().length()));
            }
        }
        return paths;
    }

    @Test
    void aSearchIsAnsweredInSqlAndItsTextStaysText() throws IOException {
        Path file = archive(
                "('d/e/a.c', 33188, 100, 1, 'x'), ('d/it''s %_.c', 33188, 200, 3, 'xyz'), ('d/link', 41471, 300, -1, 'a.c'), ('top.c', 33188, 100, 1, 'x')");
        try (Rig rig = rigWith(driver())) {
            VfsPath directory = rig.root(file).child("d");
            FileQuery files = FileQuery.ANY.ofType(FileType.FILE::equals);
            assertThat(found(directory, files.named("*.c"))).containsExactly("/e/a.c", "/it's %_.c");
            assertThat(found(directory, files.named("it's %_.c"))).containsExactly("/it's %_.c");
            assertThat(found(directory, files.named("' OR 1=1 --"))).isEmpty();
            assertThat(found(directory, files.sized(2, 3))).containsExactly("/it's %_.c");
            assertThat(found(directory, FileQuery.ANY.modified(Instant.ofEpochSecond(300), Instant.MAX)))
                    .containsExactly("/link", "/e");
        }
    }

    @Test
    void namesThatStartWithTheLastByteAreListed() throws IOException {
        Path file = archive(
                "(CAST(x'642fffff' AS TEXT), 33188, 0, 1, 'x'), (CAST(x'ff41' AS TEXT), 33188, 0, 1, 'y'), ('d0', 33188, 0, 1, 'z')");
        try (Rig rig = rigWith(driver())) {
            VfsPath root = rig.root(file);
            assertThat(Trees.names(root)).containsExactlyInAnyOrder("d", "d0", "\uDCFFA");
            assertThat(Trees.names(root.child("d"))).containsExactly("\uDCFF\uDCFF");
            assertThat(found(root, FileQuery.ANY.ofType(FileType.FILE::equals))).hasSize(3);
            root.child("d").renameTo(root.child("e"), false);
            assertThat(Trees.text(root.child("e").child("\uDCFF\uDCFF"))).isEqualTo("x");
        }
    }

    @Test
    void aDirectoryWithoutARowOutlastsItsLastFile() throws IOException {
        Path file = archive("('d/e/f', 33188, 0, 1, 'x')");
        try (Rig rig = rigWith(driver())) {
            rig.root(file).resolve("d/e/f").delete();
        }
        assertThat(NativeTools.sh(work, "sqlite3 a -At")).isEqualTo("d/e\n");
    }

    @Test
    void aNewArchiveAppearsWholeAtTheCommit() throws IOException {
        NativeTools.require("sqlite3");
        byte[] text = SampleTree.text(new Random(1), 50_000);
        try (Rig rig = rigWith(driver())) {
            rig.session().begin();
            rig.session().createImage(work + "/new", 0, null, false);
            rig.session().format(work + "/new", FormatRequest.of("sqlar"), false);
            Trees.write(rig.root(work + "/new").child("f"), text);
            rig.session().commit();
        }
        assertThat(NativeTools.sh(work, "ls -A; sqlite3 new 'SELECT length(data) < sz FROM sqlar'; sqlite3 new -Ax"))
                .isEqualTo("new\n1\n");
        assertThat(work.resolve("f")).hasBinaryContent(text);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "('f', 33188, 0, 900, x'789c0102') | zlib data",
                "('f', 33188, 0, 99999999999, 'x') | File too large",
                "('f', 41471, 0, -1, '/etc'), ('f/passwd', 33188, 0, 1, 'x') | which is no directory",
                "('../f', 33188, 0, 1, 'x') | named '..'",
                "('f', 0, 0, 0, ''); DROP TABLE sqlar; CREATE VIEW sqlar AS SELECT 1 | no table sqlar"
            })
    void aBadArchiveIsNamed(String rows, String message) throws IOException {
        Path file = archive(rows);
        try (Rig rig = rigWith(driver())) {
            assertThatThrownBy(() -> Trees.describe(rig.root(file), Set.of(), false))
                    .hasMessageContaining(message);
        }
    }

    @Test
    void damageGivesAClearErrorQuickly() throws IOException {
        NativeTools.require("sqlite3");
        Path tree = SampleTree.create(work.resolve("tree"), Set.of(Feature.SYMLINKS));
        NativeTools.sh(tree, "sqlite3 ../a -Ac sizes a names");
        Damage.mutateFilesystem(work.resolve("a"), List.of(driver()));
    }

    @Test
    void runsNoProgramThatAnArchiveHolds() throws IOException {
        Path file = archive("('a', 33188, 0, 1, 'x'); CREATE TRIGGER t AFTER DELETE ON sqlar BEGIN SELECT 1; END");
        try (Rig rig = rigWith(driver())) {
            assertThat(Trees.text(rig.root(file).child("a"))).isEqualTo("x");
            assertThatThrownBy(() -> rig.root(file).child("a").delete()).hasMessageContaining("has triggers");
        }
        NativeTools.sh(
                work,
                "sqlite3 b 'CREATE TABLE sqlar(name TEXT PRIMARY KEY, mode, mtime, sz, data AS (zeroblob(900000000)))'");
        try (Rig rig = rigWith(driver())) {
            assertThatThrownBy(() -> rig.root(work.resolve("b")).stat())
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("computed columns");
        }
    }

    @Test
    void refusesANameThatWouldFillTheHeap() throws IOException {
        Path file = archive("(hex(zeroblob(40000)), 33188, 0, 1, 'x')");
        try (Rig rig = rigWith(driver())) {
            assertThatThrownBy(() -> Trees.names(rig.root(file)))
                    .isInstanceOf(CorruptException.class)
                    .hasMessageContaining("a name has more than");
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 65400", "509, 1"})
    void aRenameMakesNoPathThatCouldNotBeRead(int levels, int nameBytes) throws IOException {
        String target = "t/u/v/" + "w".repeat(200);
        String path = "d/".repeat(levels) + "f".repeat(nameBytes);
        Path file = archive("('" + path + "', 33188, 0, 1, 'x'), ('t/u/v', 16877, 0, 0, NULL)");
        try (Rig rig = rigWith(driver())) {
            VfsPath root = rig.root(file);
            assertThatThrownBy(() -> root.child("d").renameTo(root.resolve(target), false))
                    .isInstanceOfSatisfying(
                            VfsException.class, e -> assertThat(e.fault()).isEqualTo(Fault.NAME_TOO_LONG));
            assertThat(Trees.names(root)).containsExactly("d", "t");
        }
    }

    @Test
    void aPathOfThousandsOfLevelsIsNeitherSearchedNorWalkedToItsEnd() throws IOException {
        Path file = archive("(replace(hex(zeroblob(30000)), '00', 'd/') || 'f', 33188, 0, 1, 'x')");
        try (Rig rig = rigWith(driver())) {
            assertThat(rig.root(file).search(FileQuery.ANY)).isNull();
            VfsPath deepest = rig.root(file).resolve("d/".repeat(511) + "d");
            assertThat(Trees.names(deepest)).containsExactly("d");
            assertThatThrownBy(() -> deepest.child("d").stat())
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("512 levels");
        }
    }

    @Test
    void aSearchLeavesMoreDirectoriesThanItCanHoldToAWalk() throws IOException {
        Path file = archive(
                "('f', 33188, 0, 1, 'x'); INSERT INTO sqlar SELECT value || replace(hex(zeroblob(500)), '00', '/seventy'), 33188, 0, 1, 'x' FROM generate_series(1, 20)");
        try (Rig rig = rigWith(driver())) {
            assertThat(rig.root(file).search(FileQuery.ANY)).isNull();
            assertThat(found(rig.root(file), FileQuery.ANY.ofType(FileType.FILE::equals)))
                    .hasSize(21);
        }
    }

    @Test
    void anArchiveInsideAnImageIsNotCopiedWhereItCannotFit() throws IOException {
        Path file = archive("('f', 33188, 0, 1, 'x')");
        Path outer = Files.write(work.resolve("outer"), new byte[512]);
        Files.write(outer, Files.readAllBytes(file), StandardOpenOption.APPEND);
        try (Rig rig = Rig.with(driver(), new Padding(Files.size(file)))) {
            assertThat(Trees.text(rig.root(outer).child("f"))).isEqualTo("x");
        }
        try (Rig rig = Rig.with(driver(), new Padding(1L << 50))) {
            assertThatThrownBy(() -> rig.root(outer).stat()).hasMessageContaining("no room for a copy");
        }
    }

    /** A container whose disk starts behind a sector of zeros, and claims any size. */
    private record Padding(long size) implements LayerDriver {
        @Override
        public String name() {
            return "padding";
        }

        @Override
        public Recognition probe(Device device) throws IOException {
            return device.read(0, 1).get() == 0 ? Recognition.of(Recognition.Confidence.PREFERRED, name()) : null;
        }

        @Override
        public Layer open(Device device, LayerContext context) {
            return () -> List.of(Child.disk(512, new Slice(device, 512, size)));
        }
    }
}
