package org.platterfs.fs.sqlar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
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
import org.platterfs.api.Feature;
import org.platterfs.api.FileQuery;
import org.platterfs.api.FileType;
import org.platterfs.api.FormatRequest;
import org.platterfs.api.Listing;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsPath;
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
}
