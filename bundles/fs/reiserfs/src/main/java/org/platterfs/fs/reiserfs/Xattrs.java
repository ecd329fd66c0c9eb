package org.platterfs.fs.reiserfs;

import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.fs.XattrNames;
import org.platterfs.support.unix.Fields;
import org.platterfs.support.unix.PosixAcl;

/** Extended attributes. Each is a file {@code /.reiserfs_priv/xattrs/ID.GENERATION/NAME}, behind a magic number and a sum. */
final class Xattrs {
    static final String PRIVATE_ROOT = ".reiserfs_priv";

    private static final int MAGIC = 0x52465841;
    private static final int HEADER_BYTES = 8;

    private final ReiserFilesystem filesystem;
    private final @Nullable Long directory;

    Xattrs(ReiserFilesystem filesystem, StatData owner) throws IOException {
        this.filesystem = filesystem;
        Long found = ReiserFilesystem.ROOT;
        for (String name : List.of(
                PRIVATE_ROOT,
                "xattrs",
                String.format(Locale.ROOT, "%X.%X", owner.stat().inode(), owner.generation()))) {
            found = found == null ? null : EntryReader.find(filesystem.tree, found, name);
        }
        directory = found;
    }

    List<String> names() throws IOException {
        XattrNames names = new XattrNames("ReiserFS");
        if (directory != null) {
            EntryReader reader = new EntryReader(filesystem.tree, directory, EntryReader.FIRST_OFFSET, Long.MAX_VALUE);
            for (EntryReader.Entry entry = reader.next(); entry != null; entry = reader.next()) {
                names.add(entry.name());
            }
        }
        return names.toList();
    }

    byte @Nullable [] value(String name) throws IOException {
        Long object = directory == null ? null : EntryReader.find(filesystem.tree, directory, name);
        if (object == null) {
            return null;
        }
        ByteBuffer file = new Inode(filesystem, object).content(HEADER_BYTES, HEADER_BYTES + 65_536);
        if (file.getInt(0) != MAGIC) {
            throw CorruptException.mismatch("ReiserFS: the magic number of attribute " + name, u32(file, 0), MAGIC);
        }
        ByteBuffer value = Fields.slice(file, HEADER_BYTES, file.limit() - HEADER_BYTES);
        if (!matchesSum(value, u32(file, 4))) {
            throw new CorruptException("ReiserFS: attribute " + name + " does not match its checksum");
        }
        return PosixAcl.isAcl(name) ? PosixAcl.fromDisk(value).toXattr() : Fields.bytes(value, 0, value.limit());
    }

    /** It is the Internet checksum, in the writer's byte order and folded only as far as suited its processor. */
    private static boolean matchesSum(ByteBuffer value, long stored) {
        long sum = 0;
        for (int at = 0; at < value.limit(); at++) {
            sum += (long) u8(value, at) << (at % 2 * 8);
        }
        return Checksum.matches(stored % 0xFFFF, sum % 0xFFFF) || (sum * 256 - stored) % 0xFFFF == 0;
    }
}
