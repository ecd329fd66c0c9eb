package org.platterfs.fs.sqlar;

import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Feature;
import org.platterfs.api.Space;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.FilesystemContext;

/** An open archive. */
final class Archive implements Filesystem {
    private static final String DIRECTORY_NUMBERS = "directories-1";

    final Table table;
    final Clock clock;
    private final Database database;
    private final boolean onHost;

    /** Directories may lack rows, so they are numbered as they are met, by their parent's number and their name. */
    private final Map<String, Long> directoryNumbers;

    private final AtomicLong lastNumber;
    private final Set<ArchiveFile> unsaved = ConcurrentHashMap.newKeySet();

    @SuppressWarnings("unchecked")
    Archive(Database database, FilesystemContext context, boolean onHost) throws IOException {
        this.database = database;
        this.table = new Table(database);
        this.clock = context.clock();
        this.onHost = onHost;
        directoryNumbers = (Map<String, Long>)
                context.retained().computeIfAbsent(DIRECTORY_NUMBERS, unused -> new ConcurrentHashMap<String, Long>());
        lastNumber = (AtomicLong)
                context.retained().computeIfAbsent(DIRECTORY_NUMBERS + "-last", unused -> new AtomicLong());
    }

    long numberOf(long parent, String name) {
        return directoryNumbers.computeIfAbsent(parent + "/" + name, unused -> lastNumber.incrementAndGet());
    }

    void setNumber(long parent, String name, long number) {
        directoryNumbers.put(parent + "/" + name, number);
    }

    void forgetNumber(long parent, String name) {
        directoryNumbers.remove(parent + "/" + name);
    }

    void setUnsaved(ArchiveFile file, boolean value) {
        if (value) {
            unsaved.add(file);
        } else {
            unsaved.remove(file);
        }
    }

    void saveAll() throws IOException {
        for (ArchiveFile file : List.copyOf(unsaved)) {
            file.save();
        }
    }

    long now() {
        return clock.instant().getEpochSecond();
    }

    @Override
    public DirectoryNode root() {
        return new ArchiveDirectory(this, null, "", null);
    }

    @Override
    public Set<Feature> features() {
        return Set.of(Feature.MODES, Feature.SYMLINKS, Feature.TRANSACTIONS);
    }

    @Override
    public Space space() throws IOException {
        String sql =
                "SELECT page_size, page_count * page_size, freelist_count * page_size FROM pragma_page_size, pragma_page_count, pragma_freelist_count";
        return database.query(sql, row -> Space.of(row.getInt(1), row.getLong(2), row.getLong(3)))
                .get(0);
    }

    @Override
    public @Nullable String whyReadOnly() {
        if (table.hasTriggers) {
            return "the SQLite Archive has triggers";
        }
        return onHost ? null : "SQLite can write only to a file of the host";
    }

    @Override
    public void flush() throws IOException {
        saveAll();
        database.end("COMMIT");
    }

    @Override
    public void rollback() throws IOException {
        database.end("ROLLBACK");
    }

    @Override
    public void close() throws IOException {
        database.close();
    }
}
