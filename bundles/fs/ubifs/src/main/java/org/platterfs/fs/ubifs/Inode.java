package org.platterfs.fs.ubifs;

import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.Stat;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Run;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.MappedFile;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;
import org.platterfs.spi.fs.XattrNames;
import org.platterfs.support.unix.DeviceNumber;
import org.platterfs.support.unix.Fields;

/** A file of any type. A link's target, a device's numbers and an extended attribute's value lie in the node itself. */
final class Inode implements DirectoryNode, MappedFile {
    private static final int SIZE = 48;
    private static final int ATIME_SEC = 56;
    private static final int CTIME_SEC = 64;
    private static final int MTIME_SEC = 72;
    private static final int ATIME_NSEC = 80;
    private static final int CTIME_NSEC = 84;
    private static final int MTIME_NSEC = 88;
    private static final int NLINK = 92;
    private static final int UID = 96;
    private static final int GID = 100;
    private static final int MODE = 104;
    private static final int FLAGS = 108;
    private static final int DATA_LEN = 112;
    private static final int DATA = 160;
    private static final int CRYPT_FL = 0x40;

    /** The attribute that holds an encrypted file's context, which Linux does not list. */
    private static final String CRYPT_CONTEXT = "c";

    private final UbiFilesystem filesystem;
    private final long number;
    private final ByteBuffer node;
    private final FileType type;
    private final long size;

    Inode(UbiFilesystem filesystem, long number, Index.Leaf leaf) throws IOException {
        this.filesystem = filesystem;
        this.number = number;
        node = filesystem.nodes.readLeaf(leaf.place(), leaf.key());
        FileType found = FileType.ofMode(node.getInt(MODE));
        if (found == null || u32(node, DATA_LEN) > node.limit() - DATA) {
            throw leaf.place()
                    .damaged("it cannot be an inode of mode 0" + Integer.toOctalString(node.getInt(MODE)) + " with "
                            + u32(node, DATA_LEN) + " bytes of data");
        }
        type = found;
        size = Math.max(
                filesystem.journal.dataEnd(number),
                CorruptException.requireRange(
                        "UBIFS: the size of a file", node.getLong(SIZE), 0, DataBlocks.MAX_FILE_BYTES));
    }

    @Override
    public NodeKey key() {
        return NodeKey.of(number);
    }

    @Override
    public FileType type() {
        return type;
    }

    @Override
    public Stat stat() {
        Stat.Builder stat = Stat.of(type, number)
                .size(size)
                .mode(node.getInt(MODE))
                .owner(u32(node, UID), u32(node, GID))
                .links(u32(node, NLINK))
                .accessed(time(ATIME_SEC, ATIME_NSEC))
                .changed(time(CTIME_SEC, CTIME_NSEC))
                .modified(time(MTIME_SEC, MTIME_NSEC));
        if (DeviceNumber.belongsTo(type) && node.getInt(DATA_LEN) >= Integer.BYTES) {
            DeviceNumber.unpack(node.getInt(DATA)).addTo(stat);
        }
        return stat.build();
    }

    private Instant time(int secondsAt, int nanosAt) {
        return Stat.time(node.getLong(secondsAt), node.getInt(nanosAt));
    }

    @Override
    public String readLink() throws IOException {
        requirePlain();
        return Names.decode(data());
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public Run map(long offset, long wanted) throws IOException {
        requirePlain();
        return DataBlocks.map(filesystem, number, offset);
    }

    @Override
    public @Nullable Node lookup(String name) throws IOException {
        requirePlain();
        return find(Nodes.ENTRY, name);
    }

    @Override
    public DirectoryCursor list() throws IOException {
        requirePlain();
        return entries(Nodes.ENTRY);
    }

    @Override
    public List<String> listXattrs() throws IOException {
        XattrNames names = new XattrNames("UBIFS");
        EntryCursor cursor = entries(Nodes.XATTR_ENTRY);
        for (Entry entry = cursor.nextEntry(); entry != null; entry = cursor.nextEntry()) {
            if (!entry.name().equals(CRYPT_CONTEXT)) {
                names.add(entry.name());
            }
        }
        return names.toList();
    }

    @Override
    public byte @Nullable [] getXattr(String name) throws IOException {
        Inode value = find(Nodes.XATTR_ENTRY, name);
        return value == null ? null : value.data();
    }

    private EntryCursor entries(int kind) throws IOException {
        return new EntryCursor(filesystem, Keys.of(number, kind, 0), Keys.of(number, kind, Keys.MAX_VALUE));
    }

    private @Nullable Inode find(int kind, String name) throws IOException {
        long key = Keys.of(number, kind, Keys.hash(Names.encode(name), filesystem.superblock.testHash()));
        EntryCursor cursor = new EntryCursor(filesystem, key, key);
        for (Entry entry = cursor.nextEntry(); entry != null; entry = cursor.nextEntry()) {
            if (entry.name().equals(name)) {
                return filesystem.inode(entry.inode());
            }
        }
        return null;
    }

    private byte[] data() {
        return Fields.bytes(node, DATA, node.getInt(DATA_LEN));
    }

    private void requirePlain() throws UnsupportedFeatureException {
        if ((node.getInt(FLAGS) & CRYPT_FL) != 0) {
            throw new UnsupportedFeatureException(
                    "UBIFS: an encrypted " + (type == FileType.DIRECTORY ? "directory" : "file"));
        }
    }
}
