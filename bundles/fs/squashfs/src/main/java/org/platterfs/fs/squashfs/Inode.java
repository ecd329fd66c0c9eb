package org.platterfs.fs.squashfs;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** What all inodes have. Each type has a basic form, and an extended one with wider and further fields. */
abstract class Inode implements Node {
    static final int NO_XATTRS = -1;

    private static final List<FileType> TYPES = List.of(
            FileType.DIRECTORY,
            FileType.FILE,
            FileType.SYMLINK,
            FileType.BLOCK_DEVICE,
            FileType.CHARACTER_DEVICE,
            FileType.FIFO,
            FileType.SOCKET);

    final SquashFilesystem filesystem;

    private final Header header;

    record Header(
            NodeKey key,
            FileType type,
            boolean extended,
            int mode,
            int uidIndex,
            int gidIndex,
            long modified,
            long number) {
        static Header read(NodeKey key, MetadataReader reader) throws IOException {
            ByteBuffer bytes = reader.read(16);
            int type = u16(bytes, 0);
            return new Header(
                    key,
                    typeOf(type),
                    type > TYPES.size(),
                    u16(bytes, 2),
                    u16(bytes, 4),
                    u16(bytes, 6),
                    u32(bytes, 8),
                    u32(bytes, 12));
        }
    }

    Inode(SquashFilesystem filesystem, Header header) {
        this.filesystem = filesystem;
        this.header = header;
    }

    static FileType typeOf(int code) throws CorruptException {
        CorruptException.requireRange("SquashFS: the type of an inode", code, 1, 2L * TYPES.size());
        return TYPES.get((code - 1) % TYPES.size());
    }

    abstract int xattrIndex();

    /** Adds what the type's own fields say. */
    abstract void describe(Stat.Builder stat);

    @Override
    public final NodeKey key() {
        return header.key();
    }

    @Override
    public final FileType type() {
        return header.type();
    }

    @Override
    public final Stat stat() throws IOException {
        Stat.Builder stat = Stat.of(type(), header.number())
                .mode(header.mode())
                .owner(filesystem.id(header.uidIndex()), filesystem.id(header.gidIndex()))
                .modified(Instant.ofEpochSecond(header.modified()));
        describe(stat);
        return stat.build();
    }

    @Override
    public final List<String> listXattrs() throws IOException {
        return List.copyOf(filesystem.xattrs(xattrIndex()).keySet());
    }

    @Override
    public final byte @Nullable [] getXattr(String name) throws IOException {
        byte[] value = filesystem.xattrs(xattrIndex()).get(name);
        return value == null ? null : value.clone();
    }
}
