package org.platterfs.fs.jffs2;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.platterfs.api.Names;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.Device;
import org.platterfs.support.unix.Fields;
import org.platterfs.support.unix.Flash;
import org.platterfs.support.unix.PosixAcl;

/** Extended attributes. One node holds a name with its value, and reference nodes give it to inodes. */
final class Xattrs {
    private static final int XID = 12;
    private static final int VERSION = 16;
    private static final int XPREFIX = 20;
    private static final int NAME_LEN = 21;
    private static final int VALUE_LEN = 22;
    private static final int DATA_CRC = 24;
    private static final int NODE_CRC = 28;
    private static final int DATA = 32;
    private static final long DELETED_VERSION = 0xFFFFFFFFL;

    private static final int REF_INO = 12;
    private static final int REF_XID = 16;
    private static final int REF_XSEQNO = 20;
    private static final int REF_NODE_CRC = 24;
    private static final int REF_DELETED = 1;

    private static final List<String> PREFIXES =
            List.of("user.", "security.", PosixAcl.ACCESS, PosixAcl.DEFAULT, "trusted.");

    private final Map<Integer, Value> values = new HashMap<>();
    private final Map<Use, Long> sequences = new HashMap<>();
    private final Map<Integer, List<Value>> byInode = new HashMap<>();

    record Value(long version, String name, long start, int length) {
        byte[] read(Device device, ByteOrder order) throws IOException {
            ByteBuffer bytes = device.read(start, length).duplicate().order(order);
            return PosixAcl.isAcl(name) ? PosixAcl.fromDisk(bytes).toXattr() : Fields.bytes(bytes, 0, length);
        }
    }

    /** It has an order so that a hash map stays quick when an image makes the hashes collide. */
    private record Use(int inode, int value) implements Comparable<Use> {
        @Override
        public int compareTo(Use other) {
            return inode == other.inode ? Integer.compare(value, other.value) : Integer.compare(inode, other.inode);
        }
    }

    /** Returns the length of the name in a value's node. */
    static int nameBytes(ByteBuffer node) {
        return node.limit() < DATA ? 0 : u8(node, NAME_LEN);
    }

    /** Returns whether the node was sound. */
    boolean addValue(ByteBuffer node, long at) {
        if (node.limit() < DATA || !Checksum.matches(node.getInt(NODE_CRC), Flash.crcFromZero(node, 0, NODE_CRC))) {
            return false;
        }
        Value value = new Value(DELETED_VERSION, "", 0, 0);
        if (u32(node, VERSION) != DELETED_VERSION) {
            int prefix = u8(node, XPREFIX) - 1;
            int start = DATA + u8(node, NAME_LEN) + 1;
            int end = start + u16(node, VALUE_LEN);
            if (prefix < 0
                    || prefix >= PREFIXES.size()
                    || end > node.limit()
                    || !Checksum.matches(node.getInt(DATA_CRC), Flash.crcFromZero(node, DATA, end - DATA))) {
                return false;
            }
            value = new Value(
                    u32(node, VERSION),
                    PREFIXES.get(prefix) + Names.decode(node, DATA, u8(node, NAME_LEN)),
                    at + start,
                    end - start);
        }
        values.merge(node.getInt(XID), value, (one, other) -> other.version() > one.version() ? other : one);
        return true;
    }

    /** Returns whether the node was sound. */
    boolean addReference(ByteBuffer node) {
        if (node.limit() < REF_NODE_CRC + 4
                || !Checksum.matches(node.getInt(REF_NODE_CRC), Flash.crcFromZero(node, 0, REF_NODE_CRC))) {
            return false;
        }
        sequences.merge(new Use(node.getInt(REF_INO), node.getInt(REF_XID)), u32(node, REF_XSEQNO), Math::max);
        return true;
    }

    /** Lists each inode's attributes, oldest first: a power cut can leave an old value beside the new one. */
    void finish() {
        sequences.entrySet().stream().sorted(Map.Entry.comparingByValue()).forEach(use -> {
            Value value = values.get(use.getKey().value());
            if ((use.getValue() & REF_DELETED) == 0 && value != null && value.version() != DELETED_VERSION) {
                byInode.computeIfAbsent(use.getKey().inode(), unused -> new ArrayList<>(1))
                        .add(value);
            }
        });
        sequences.clear();
        values.clear();
    }

    /** Returns the newest value of each of an inode's attributes, by name. */
    Map<String, Value> of(int inode) {
        Map<String, Value> newest = new LinkedHashMap<>();
        byInode.getOrDefault(inode, List.of()).forEach(value -> newest.put(value.name(), value));
        return newest;
    }
}
