package org.platterfs.fs.sqlar;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.Names;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteOpenMode;

/** The connection. Every statement is fixed text with bound parameters. */
final class Database implements Closeable {
    private static final int BUSY_MILLIS = 5000;
    /** What a copy leaves free in the temporary folder. */
    private static final long RESERVE_BYTES = 64 << 20;

    private final Connection connection;
    private final @Nullable Path copy;
    private final Map<String, PreparedStatement> statements = new HashMap<>();
    private boolean inTransaction;

    interface RowReader<T> {
        T read(ResultSet row) throws SQLException, IOException;
    }

    private Database(Path file, boolean writable, @Nullable Path copy) throws IOException {
        this.copy = copy;
        SQLiteConfig config = new SQLiteConfig();
        config.setReadOnly(!writable);
        config.resetOpenMode(SQLiteOpenMode.CREATE);
        config.setBusyTimeout(BUSY_MILLIS);
        config.setGetGeneratedKeys(false);
        try {
            // A URI, because the library gives a question mark in a plain name a meaning.
            connection = config.createConnection("jdbc:sqlite:" + file.toUri());
        } catch (SQLException e) {
            throw translate(e);
        } catch (LinkageError e) {
            throw new UnsupportedFeatureException("sqlar: SQLite does not load on this system");
        }
    }

    static Database open(Path file, boolean writable) throws IOException {
        return new Database(file, writable, null);
    }

    /** Opens an archive that is no file of the host, for reading, through a temporary copy. */
    static Database openCopyOf(Device device) throws IOException {
        Path copy = Files.createTempFile("platter-", ".sqlar");
        try {
            // A sparse or compressed image can claim any size at no cost.
            if (device.size() > Files.getFileStore(copy).getUsableSpace() - RESERVE_BYTES) {
                throw new VfsException(
                        Fault.IO,
                        null,
                        "sqlar: " + copy.getParent() + " has no room for a copy of " + device.size() + " bytes");
            }
            try (OutputStream out = Files.newOutputStream(copy)) {
                ByteBuffer chunk = ByteBuffer.allocate(1 << 20);
                for (long at = 0; at < device.size(); at += chunk.limit()) {
                    device.read(at, chunk.clear().limit((int) Math.min(chunk.capacity(), device.size() - at)));
                    out.write(chunk.array(), 0, chunk.limit());
                }
            }
            return new Database(copy, false, copy);
        } catch (IOException e) {
            Files.delete(copy);
            throw e;
        }
    }

    static byte[] emptyArchive() throws IOException {
        Path file = Files.createTempFile("platter-", ".sqlar");
        try (Database database = new Database(file, true, file)) {
            database.update("CREATE TABLE sqlar(name TEXT PRIMARY KEY, mode INT, mtime INT, sz INT, data BLOB)");
            database.end("COMMIT");
            return Files.readAllBytes(file);
        }
    }

    <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... parameters) throws IOException {
        List<T> results = new ArrayList<>();
        scan(sql, row -> results.add(reader.read(row)), parameters);
        return results;
    }

    /** Shows the rows to a visitor, for as long as it returns true. */
    synchronized void scan(String sql, RowReader<Boolean> visitor, @Nullable Object... parameters) throws IOException {
        try (ResultSet rows = prepare(sql, parameters).executeQuery()) {
            boolean more = true;
            while (more && rows.next()) {
                more = visitor.read(rows);
            }
        } catch (SQLException e) {
            throw failed(sql, e);
        }
    }

    /** Runs a change in the current transaction, which it starts if need be. */
    synchronized void update(String sql, @Nullable Object... parameters) throws IOException {
        if (!inTransaction) {
            execute("BEGIN IMMEDIATE");
            inTransaction = true;
        }
        execute(sql, parameters);
    }

    /** Ends the current transaction, if there is one, with {@code COMMIT} or {@code ROLLBACK}. */
    synchronized void end(String how) throws IOException {
        if (inTransaction) {
            execute(how);
            inTransaction = false;
        }
    }

    synchronized void execute(String sql, @Nullable Object... parameters) throws IOException {
        try {
            PreparedStatement statement = prepare(sql, parameters);
            statement.executeUpdate();
            statement.clearParameters();
        } catch (SQLException e) {
            throw failed(sql, e);
        }
    }

    private PreparedStatement prepare(String sql, @Nullable Object... parameters) throws SQLException {
        PreparedStatement statement = statements.get(sql);
        if (statement == null) {
            statement = connection.prepareStatement(sql);
            statements.put(sql, statement);
        }
        for (int i = 0; i < parameters.length; i++) {
            // A name goes as bytes, which the statement casts to text, so that one that is not UTF-8 stays as it is.
            statement.setObject(i + 1, parameters[i] instanceof String name ? Names.encode(name) : parameters[i]);
        }
        return statement;
    }

    /** The library closes a statement that has failed. */
    private IOException failed(String sql, SQLException failure) {
        statements.remove(sql);
        return translate(failure);
    }

    /** None of these is a refusal, for SQLite may have rolled back by itself. */
    private static IOException translate(SQLException failure) {
        String detail = String.valueOf(failure.getMessage()).replaceFirst("^\\[\\w+\\] [^(]*\\((.*)\\)$", "$1");
        return switch (SQLiteErrorCode.getErrorCode(failure.getErrorCode() & 0xFF)) {
            case SQLITE_CORRUPT, SQLITE_NOTADB, SQLITE_ERROR, SQLITE_CONSTRAINT, SQLITE_TOOBIG ->
                new CorruptException("sqlar: " + detail);
            default -> new VfsException(Fault.IO, null, "sqlar: " + detail);
        };
    }

    @Override
    public synchronized void close() throws IOException {
        try {
            connection.close();
        } catch (SQLException e) {
            throw translate(e);
        } finally {
            if (copy != null) {
                Files.deleteIfExists(copy);
            }
        }
    }
}
