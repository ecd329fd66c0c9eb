package org.platterfs.fs.jffs2;

import static org.platterfs.support.unix.Fields.u16;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.support.unix.Fields;

/** Reads the whole device once. JFFS2 has no index: its nodes lie in any order, each at a multiple of four bytes. */
final class Scan {
    private static final int DIRENT = 0xE001;
    private static final int INODE = 0xE002;
    private static final int XATTR = 0xE008;
    private static final int XREF = 0xE009;
    private static final int INCOMPAT = 0xC000;

    private static final int WINDOW_BYTES = 1 << 20;
    private static final int MAX_NODES = 500_000;
    private static final int MAX_NAME_BYTES = 16 << 20;

    /** Linux keeps the place of a node in 32 bits. */
    private static final long MAX_DEVICE_BYTES = 1L << 32;

    private final Device device;
    private final DriverContext context;
    private final ByteBuffer window;
    private long windowStart;
    private @Nullable Contents contents;
    private int nodes;
    private int nameBytes;
    private long damagedNodes;
    private long firstDamage;

    Scan(Device device, DriverContext context) {
        this.device = device;
        this.context = context;
        window =
                ByteBuffer.allocate((int) Math.min(WINDOW_BYTES, device.size())).limit(0);
    }

    Contents run() throws IOException {
        if (device.size() > MAX_DEVICE_BYTES) {
            throw new UnsupportedFeatureException("JFFS2: a device of more than 4 GiB");
        }
        long at = 0;
        while (at + NodeHeader.BYTES <= device.size()) {
            at += step(at);
        }
        if (contents == null) {
            throw new CorruptException("JFFS2: there is no sound node");
        }
        if (damagedNodes > 0) {
            context.warn(String.format(
                    Locale.ROOT,
                    "JFFS2: %,d damaged or half-written nodes, the first at byte %,d: files may be missing or out of date",
                    damagedNodes,
                    firstDamage));
        }
        contents.finish(damagedNodes > 0);
        return contents;
    }

    /** Takes in what is at an offset, and returns how far to go on. */
    private long step(long at) throws IOException {
        int index = reach(at, NodeHeader.BYTES);
        if (NodeHeader.orderOfMagic(window, index) == null) {
            return 4;
        }
        ByteOrder order = NodeHeader.byteOrder(window, index);
        if (order == null || (contents != null && !order.equals(contents.order))) {
            noteDamage(at);
            return 4;
        }
        if (contents == null) {
            contents = new Contents(order);
        }
        int type = u16(window.order(order), index + NodeHeader.NODETYPE);
        int length = window.getInt(index + NodeHeader.TOTLEN);
        if (at + length > device.size()) {
            throw new CorruptException(
                    String.format(Locale.ROOT, "JFFS2: the image is truncated within the node at byte %,d", at));
        }
        if ((type & NodeHeader.ACCURATE) != 0 && (type & INCOMPAT) == INCOMPAT) {
            take(contents, type, at, length);
        }
        return (length + 3L) & -4;
    }

    private void take(Contents into, int type, long at, int length) throws IOException {
        CorruptException.requireRange("JFFS2: the length of a node", length, NodeHeader.BYTES, WINDOW_BYTES);
        if (++nodes > MAX_NODES) {
            throw new UnsupportedFeatureException("JFFS2: more than 500,000 nodes");
        }
        ByteBuffer node = Fields.slice(window, reach(at, length), length);
        nameBytes += type == DIRENT ? Entry.nameBytes(node) : type == XATTR ? Xattrs.nameBytes(node) : 0;
        if (nameBytes > MAX_NAME_BYTES) {
            throw new UnsupportedFeatureException("JFFS2: more than 16 MiB of names");
        }
        boolean sound = switch (type) {
            case DIRENT -> into.addEntry(Entry.parse(node));
            case INODE -> into.addWrite(Write.parse(node, at));
            case XATTR -> into.xattrs.addValue(node, at);
            case XREF -> into.xattrs.addReference(node);
            default -> throw new UnsupportedFeatureException("JFFS2: node type 0x" + Integer.toHexString(type));
        };
        into.usedBytes += length;
        if (!sound) {
            noteDamage(at);
        }
    }

    private void noteDamage(long at) {
        firstDamage = damagedNodes++ == 0 ? at : firstDamage;
    }

    /** Has the window cover a range, and returns the range's index in it. */
    private int reach(long at, int length) throws IOException {
        if (at + length > windowStart + window.limit()) {
            windowStart = at;
            device.read(at, window.clear().limit((int) Math.min(window.capacity(), device.size() - at)));
        }
        return (int) (at - windowStart);
    }
}
