package org.platterfs.fs.sqlar;

import static java.util.Objects.requireNonNullElse;

import java.sql.ResultSet;
import java.sql.SQLException;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;

/**
 * A row of the table, without its data.
 *
 * @param name as it is stored
 * @param size as {@code sz} has it, which is -1 for a symbolic link
 */
record Row(long id, String name, int mode, long mtime, long size, long storedBytes) {
    static final int MAX_NAME_BYTES = 65_535;
    static final String COLUMNS =
            "rowid, substr(CAST(name AS BLOB), 1, " + (MAX_NAME_BYTES + 1) + "), mode, mtime, sz, octet_length(data)";

    static Row read(ResultSet row) throws SQLException, CorruptException {
        byte[] name = requireNonNullElse(row.getBytes(2), new byte[0]);
        if (name.length > MAX_NAME_BYTES) {
            throw new CorruptException("sqlar: a name has more than 65,535 bytes");
        }
        return new Row(
                row.getLong(1), Names.decode(name), row.getInt(3), row.getLong(4), row.getLong(5), row.getLong(6));
    }

    FileType type() {
        if (size < 0) {
            return FileType.SYMLINK;
        }
        return FileType.ofMode(mode) == FileType.DIRECTORY ? FileType.DIRECTORY : FileType.FILE;
    }
}
