package org.platterfs.fs.sqlar;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileQuery;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryEntry;

/**
 * The table {@code sqlar}, by paths such as {@code a/b}. A directory needs no row of its own. Depending on how {@code sqlite3}
 * was called, a stored name may start with {@code ./} or a slash.
 */
final class Table {
    private static final int PAGE_ROWS = 256;
    /** What the paths of the directories that a search returns may take of the heap. */
    private static final int MAX_SEARCH_BYTES = 32 << 20;
    /** What a string in a tree takes beside its characters. */
    private static final int BYTES_PER_NAME = 80;

    private static final String SELECT = "SELECT " + Row.COLUMNS + " FROM sqlar WHERE ";

    /**
     * The names from one, inclusive, to another. They compare as bytes, so this is a walk along the primary key. Null stands
     * for no end, since every blob comes after all text.
     */
    private static final String RANGE = "name >= CAST(? AS TEXT) AND name < ifnull(CAST(? AS TEXT), x'')";

    /** A trigger is a program that any change would run. */
    final boolean hasTriggers;

    private final Database database;
    private final List<String> prefixes = new ArrayList<>();

    Table(Database database) throws IOException {
        this.database = database;
        database.execute("PRAGMA trusted_schema = OFF");
        String sql = "SELECT 1 FROM pragma_table_list('sqlar') WHERE type = 'table' AND NOT wr";
        if (database.query(sql, row -> true).isEmpty()) {
            throw new UnsupportedFeatureException("an SQLite database that has no table sqlar");
        } else if (!database.query("PRAGMA encoding", row -> row.getString(1)).equals(List.of("UTF-8"))) {
            throw new UnsupportedFeatureException("an SQLite Archive that is not in UTF-8");
        } else if (!database.query("SELECT 1 FROM pragma_table_xinfo('sqlar') WHERE hidden", row -> true)
                .isEmpty()) {
            throw new UnsupportedFeatureException("an SQLite Archive with computed columns");
        }
        hasTriggers = !database.query("SELECT 1 FROM sqlite_schema WHERE type = 'trigger' LIMIT 1", row -> true)
                .isEmpty();
        prefixes.add("");
        for (String prefix : List.of("./", "/")) {
            if (!below(prefix, prefix, 1).isEmpty()) {
                prefixes.add(prefix);
            }
        }
    }

    /** Returns the rows whose names start with a stem that ends in a slash or is empty, from a name on. */
    private List<Row> below(String stem, String from, int limit) throws IOException {
        return database.query(SELECT + RANGE + " ORDER BY name LIMIT ?", Row::read, from, endOf(stem), limit);
    }

    /** Returns the first name after all that start with a stem, or null if the stem is empty. A zero follows the slash in ASCII. */
    private static @Nullable String endOf(String stem) {
        return stem.isEmpty() ? null : stem.substring(0, stem.length() - 1) + "0";
    }

    private static String stem(String prefix, String directory) {
        return directory.isEmpty() ? prefix : prefix + directory + "/";
    }

    @Nullable
    Row find(String path) throws IOException {
        for (String prefix : prefixes) {
            // A directory that was named with a final slash is stored with it.
            for (String name : List.of(prefix + path, prefix + path + "/")) {
                List<Row> rows = database.query(SELECT + "name = CAST(? AS TEXT)", Row::read, name);
                if (!rows.isEmpty()) {
                    return rows.get(0);
                }
            }
        }
        return null;
    }

    boolean hasAnythingBelow(String directory) throws IOException {
        for (String prefix : prefixes) {
            if (!below(stem(prefix, directory), stem(prefix, directory), 1).isEmpty()) {
                return true;
            }
        }
        return false;
    }

    /** Returns the most bytes and the most levels that the paths below a directory add to its own. */
    PathSize largestBelow(String directory) throws IOException {
        String sql =
                "SELECT max(octet_length(name)), max(octet_length(name) - octet_length(replace(name, '/', ''))) FROM sqlar WHERE "
                        + RANGE;
        long bytes = 0;
        long levels = 0;
        for (String prefix : prefixes) {
            String stem = stem(prefix, directory);
            PathSize own = PathSize.of(prefix + directory);
            PathSize most = database.query(
                            sql, row -> new PathSize(row.getLong(1), row.getLong(2) + 1), stem, endOf(stem))
                    .get(0);
            bytes = Math.max(bytes, most.bytes() - own.bytes());
            levels = Math.max(levels, most.levels() - own.levels());
        }
        return new PathSize(bytes, levels);
    }

    /** Lists a directory a page at a time, and jumps over what lies further down. */
    DirectoryCursor list(String directory) {
        Iterator<String> stems =
                prefixes.stream().map(prefix -> stem(prefix, directory)).iterator();
        Set<String> seen = new HashSet<>(Set.of("", "."));
        return new DirectoryCursor() {
            private final Queue<Row> page = new ArrayDeque<>();
            private String stem = "";
            private @Nullable String from;

            @Override
            public @Nullable DirectoryEntry next() throws IOException {
                for (Row row = nextRow(); row != null; row = nextRow()) {
                    String[] parts = row.name().substring(stem.length()).split("/", 2);
                    if (parts.length > 1) {
                        page.clear();
                        from = endOf(stem + parts[0] + "/");
                    }
                    // Only a directory can come up twice, unless there are several prefixes.
                    boolean repeats = parts.length > 1 || row.type() == FileType.DIRECTORY || prefixes.size() > 1;
                    if (repeats ? seen.add(parts[0]) : !seen.contains(parts[0])) {
                        return new DirectoryEntry(parts[0], parts.length > 1 ? null : row.type(), null);
                    }
                }
                return null;
            }

            private @Nullable Row nextRow() throws IOException {
                while (page.isEmpty() && (from != null || stems.hasNext())) {
                    stem = from == null ? stems.next() : stem;
                    page.addAll(checked(
                            below(stem, from == null ? stem : from, PAGE_ROWS), stem, from == null ? stem : from));
                    from = page.size() < PAGE_ROWS
                            ? null
                            : page.stream().reduce((a, b) -> b).orElseThrow().name() + "\1";
                }
                return page.poll();
            }
        };
    }

    /** A damaged index can return rows from outside the range, and would have a listing go round for ever. */
    private static List<Row> checked(List<Row> rows, String stem, String from) throws CorruptException {
        for (Row row : rows) {
            if (!row.name().startsWith(stem)
                    || Arrays.compareUnsigned(Names.encode(row.name()), Names.encode(from)) < 0) {
                throw new CorruptException("sqlar: the index of names is out of order");
            }
        }
        return rows;
    }

    /**
     * Returns what lies below a directory and may meet a query, with the paths from there as names. Directories may lack rows,
     * so all of them come, after the files, if the query allows their type. It returns null where a path is too large
     * or the directories are too many, and a walk has to do.
     */
    @Nullable
    DirectoryCursor search(String directory, FileQuery query) throws IOException {
        if (!PathSize.of(directory).plus(largestBelow(directory)).fits()) {
            return null;
        }
        Set<String> names = query.types().contains(FileType.DIRECTORY) ? directoriesBelow(directory) : Set.of();
        if (names == null) {
            return null;
        }
        DirectoryCursor files = searchFiles(directory, query);
        DirectoryCursor directories = DirectoryCursor.over(names.stream()
                .map(name -> new DirectoryEntry(name, FileType.DIRECTORY, null))
                .iterator());
        return () -> {
            DirectoryEntry file = files.next();
            return file != null ? file : directories.next();
        };
    }

    /** Returns null if they would take too much of the heap. */
    private @Nullable Set<String> directoriesBelow(String directory) throws IOException {
        // Trimming every character that a name has, but for the slash, leaves its directory.
        String sql =
                "SELECT DISTINCT CAST(CASE WHEN sz >= 0 AND mode & 61440 = 16384 THEN name || '/' ELSE rtrim(name, replace(name, '/', '')) END AS BLOB) FROM sqlar WHERE "
                        + RANGE;
        Set<String> names = new TreeSet<>();
        AtomicLong room = new AtomicLong(MAX_SEARCH_BYTES);
        for (String prefix : prefixes) {
            String stem = stem(prefix, directory);
            database.scan(
                    sql,
                    row -> {
                        String name = Names.decode(requireNonNullElse(row.getBytes(1), new byte[0]));
                        for (int slash = name.indexOf('/', stem.length());
                                slash > 0 && isUnder(stem, name) && room.get() >= 0;
                                slash = name.indexOf('/', slash + 1)) {
                            if (names.add(name.substring(stem.length(), slash).replaceFirst("/$", ""))) {
                                room.addAndGet(-(BYTES_PER_NAME + 2L * slash));
                            }
                        }
                        return room.get() >= 0;
                    },
                    stem,
                    endOf(stem));
        }
        names.remove("");
        return room.get() >= 0 ? names : null;
    }

    /** The empty stem also covers the names with a prefix, which are another stem's. */
    private static boolean isUnder(String stem, String name) {
        return !stem.isEmpty() || !(name.startsWith("/") || name.startsWith("./"));
    }

    private DirectoryCursor searchFiles(String directory, FileQuery query) {
        String sql = SELECT + RANGE + " AND (sz < 0 OR sz BETWEEN ? AND ?) AND ifnull(mtime, 0) BETWEEN ? AND ?"
                + " AND name GLOB CAST(? AS TEXT) AND CASE WHEN sz < 0 THEN ? WHEN mode & 61440 = 16384 THEN 0 ELSE ? END ORDER BY name LIMIT ?";
        // Other patterns mean something else to SQLite, and the caller checks each result anyway.
        String glob = query.name() != null && query.name().matches("[^\\[\\\\\\p{Cs}]*")
                ? "*" + query.name().replace('?', '*')
                : "*";
        Deque<String> stems = new ArrayDeque<>(
                prefixes.stream().map(prefix -> stem(prefix, directory)).toList());
        return new DirectoryCursor() {
            private final Queue<DirectoryEntry> page = new ArrayDeque<>();
            private String from = stems.element();

            @Override
            public @Nullable DirectoryEntry next() throws IOException {
                while (page.isEmpty() && !stems.isEmpty()) {
                    String stem = stems.element();
                    List<Row> rows = database.query(
                            sql,
                            Row::read,
                            from,
                            endOf(stem),
                            query.minSize(),
                            query.maxSize(),
                            query.notBefore().getEpochSecond(),
                            query.notAfter().getEpochSecond(),
                            glob,
                            query.types().contains(FileType.SYMLINK),
                            query.types().contains(FileType.FILE),
                            PAGE_ROWS);
                    for (Row row : checked(rows, stem, from)) {
                        if (isUnder(stem, row.name())) {
                            page.add(new DirectoryEntry(row.name().substring(stem.length()), row.type(), null));
                        }
                    }
                    if (rows.size() < PAGE_ROWS) {
                        stems.remove();
                    }
                    from = rows.size() < PAGE_ROWS
                            ? requireNonNullElse(stems.peek(), "")
                            : rows.get(rows.size() - 1).name() + "\1";
                }
                return page.poll();
            }
        };
    }

    Row insert(String path, int mode, long mtime, long size, byte @Nullable [] data) throws IOException {
        // sqlite3 keeps a link's target as text.
        String value = size < 0 ? "CAST(? AS TEXT)" : "?";
        database.update(
                "INSERT INTO sqlar(name, mode, mtime, sz, data) VALUES(CAST(? AS TEXT), ?, ?, ?, " + value + ")",
                path,
                mode,
                mtime,
                size,
                data);
        return requireNonNull(find(path));
    }

    void setAttributes(long id, int mode, long mtime) throws IOException {
        database.update("UPDATE sqlar SET mode = ?, mtime = ? WHERE rowid = ?", mode, mtime, id);
    }

    void setData(long id, long mtime, long size, byte[] data) throws IOException {
        database.update("UPDATE sqlar SET mtime = ?, sz = ?, data = ? WHERE rowid = ?", mtime, size, data, id);
    }

    byte[] data(long id) throws IOException {
        List<byte[]> found = database.query(
                "SELECT CAST(data AS BLOB) FROM sqlar WHERE rowid = ?",
                row -> requireNonNullElse(row.getBytes(1), new byte[0]),
                id);
        if (found.isEmpty()) {
            throw new NoSuchFileException(null);
        }
        return found.get(0);
    }

    /** Removes a path's row under every prefix. */
    void delete(String path) throws IOException {
        for (String prefix : prefixes) {
            database.update(
                    "DELETE FROM sqlar WHERE name IN (CAST(? AS TEXT), CAST(? AS TEXT))",
                    prefix + path,
                    prefix + path + "/");
        }
    }

    /** Renames a path, with all that lies below it. */
    void rename(String from, String to) throws IOException {
        for (String prefix : prefixes) {
            String sql =
                    "UPDATE sqlar SET name = CAST(? AS TEXT) || CAST(substr(CAST(name AS BLOB), ?) AS TEXT) WHERE name = CAST(? AS TEXT) OR ("
                            + RANGE + ")";
            database.update(
                    sql,
                    prefix + to,
                    Names.encode(prefix + from).length + 1,
                    prefix + from,
                    stem(prefix, from),
                    endOf(stem(prefix, from)));
        }
    }
}
