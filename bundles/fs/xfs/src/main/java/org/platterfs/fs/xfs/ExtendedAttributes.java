package org.platterfs.fs.xfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Names;
import org.platterfs.spi.fs.XattrNames;

/** The attribute fork: a short list within the inode, or leaves in a hash tree. */
final class ExtendedAttributes {
    private static final int LOCAL = 0x1;
    private static final int TRUSTED = 0x2;
    private static final int SECURITY = 0x4;
    /** A parent pointer, or an attribute that was being set. */
    private static final int HIDDEN = 0x8 | 0x80;

    private static final int MAX_VALUE_BYTES = 65536;

    private final Fork fork;

    private interface Value {
        byte[] read() throws IOException;
    }

    private interface Collector {
        void add(String name, Value value) throws IOException;
    }

    ExtendedAttributes(Fork fork) {
        this.fork = fork;
    }

    List<String> names() throws IOException {
        XattrNames names = new XattrNames("XFS");
        collect(0, 0xFFFF_FFFFL, (name, value) -> names.add(Acl.shownName(name)));
        return names.toList();
    }

    byte @Nullable [] get(String name) throws IOException {
        String stored = Acl.storedName(name);
        long hash = HashTree.hash(Names.encode(stored.substring(stored.indexOf('.') + 1)));
        List<byte[]> found = new ArrayList<>(1);
        collect(hash, hash, (candidate, value) -> {
            if (found.isEmpty() && candidate.equals(stored)) {
                found.add(value.read());
            }
        });
        if (found.isEmpty()) {
            return null;
        }
        return stored.equals(name) ? found.get(0) : Acl.toXattr(fork.inode, found.get(0));
    }

    /** Hands over at least the attributes whose hashes lie in a range. */
    private void collect(long from, long to, Collector found) throws IOException {
        if (fork.isLocal()) {
            addShortForm(found);
        } else if (!fork.isEmpty()) {
            new HashTree(fork, 0, fork.inode.superblock().blockBytes(), BlockKind.ATTRIBUTE_LEAF, BlockKind.HASH_NODE)
                    .search(from, to, (leaf, entry) -> {
                        addFromLeaf(leaf, entry, found);
                        return null;
                    });
        }
    }

    private void addShortForm(Collector found) throws IOException {
        ByteBuffer area = fork.area;
        int at = 4;
        for (int left = Byte.toUnsignedInt(area.get(2)); left > 0; left--) {
            ByteBuffer header = part(area, at, 3);
            int nameBytes = Byte.toUnsignedInt(header.get(0));
            ByteBuffer value = part(area, at + 3 + nameBytes, Byte.toUnsignedInt(header.get(1)));
            add(found, header.get(2), part(area, at + 3, nameBytes), () -> bytes(value));
            at += 3 + nameBytes + value.limit();
        }
    }

    private void addFromLeaf(ByteBuffer leaf, int entry, Collector found) throws IOException {
        int at = leaf.getChar(entry + 4);
        int flags = leaf.get(entry + 6);
        if ((flags & LOCAL) != 0) {
            ByteBuffer header = part(leaf, at, 3);
            int nameBytes = Byte.toUnsignedInt(header.get(2));
            add(
                    found,
                    flags,
                    part(leaf, at + 3, nameBytes),
                    () -> bytes(part(leaf, at + 3 + nameBytes, header.getChar(0))));
        } else {
            ByteBuffer header = part(leaf, at, 9);
            add(
                    found,
                    flags,
                    part(leaf, at + 9, Byte.toUnsignedInt(header.get(8))),
                    () -> RemoteValue.read(
                            fork,
                            Integer.toUnsignedLong(header.getInt(0)) * leaf.limit(),
                            (int) CorruptException.requireRange(
                                    "XFS: the size of an attribute", header.getInt(4), 0, MAX_VALUE_BYTES),
                            BlockKind.ATTRIBUTE_VALUE));
        }
    }

    private static void add(Collector found, int flags, ByteBuffer name, Value value) throws IOException {
        if ((flags & HIDDEN) == 0) {
            String space = (flags & TRUSTED) != 0 ? "trusted." : (flags & SECURITY) != 0 ? "security." : "user.";
            found.add(space + Names.decode(bytes(name)), value);
        }
    }

    private ByteBuffer part(ByteBuffer buffer, int at, int length) throws CorruptException {
        if (at + length > buffer.limit()) {
            throw fork.inode.damaged("an attribute reaches to byte " + (at + length) + " of " + buffer.limit());
        }
        return buffer.slice(at, length);
    }

    private static byte[] bytes(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.limit()];
        buffer.get(0, bytes);
        return bytes;
    }
}
