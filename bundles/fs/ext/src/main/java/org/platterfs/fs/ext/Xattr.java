package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.Names;
import org.platterfs.api.VfsException;
import org.platterfs.support.unix.PosixAcl;

/**
 * One extended attribute, and the table that holds several: entries from the front, their values from the back.
 *
 * @param namespace the number that stands for the name's prefix
 * @param value empty if it is in an inode of its own
 * @param valueInode that inode, or 0
 */
record Xattr(int namespace, String suffix, ByteBuffer value, long valueInode, int size, int hash) {
    static final int MAX_VALUE_BYTES = 65536;
    static final String INLINE_DATA = "system.data";

    private static final int ENTRY_BYTES = 16;
    private static final int END_BYTES = 4;
    private static final Map<Integer, String> PREFIXES = Map.of(
            1,
            "user.",
            2,
            PosixAcl.ACCESS,
            3,
            PosixAcl.DEFAULT,
            4,
            "trusted.",
            6,
            "security.",
            7,
            "system.",
            8,
            "system.richacl",
            10,
            "gnu.");

    /** Linux searches a block's table in this order. */
    static final Comparator<Xattr> ORDER = Comparator.comparingInt(Xattr::namespace)
            .thenComparingInt(xattr -> Names.encode(xattr.suffix).length)
            .thenComparing(xattr -> Names.encode(xattr.suffix), Arrays::compareUnsigned);

    static Xattr of(String name, byte[] value) throws VfsException {
        int namespace = 0;
        String prefix = "";
        for (Map.Entry<Integer, String> known : PREFIXES.entrySet()) {
            String candidate = known.getValue();
            boolean matches = candidate.endsWith(".") ? name.startsWith(candidate) : name.equals(candidate);
            if (matches && candidate.length() > prefix.length()) {
                namespace = known.getKey();
                prefix = candidate;
            }
        }
        if (namespace == 0) {
            throw new VfsException(Fault.NOT_KEPT, "ext has no namespace for the attribute " + name);
        } else if ((name.equals(prefix) && prefix.endsWith(".")) || name.indexOf(0) >= 0) {
            throw new VfsException(Fault.INVALID, "no attribute can be called " + name);
        } else if (Names.encode(name).length > 255) {
            throw new VfsException(Fault.NAME_TOO_LONG, "an attribute's name has at most 255 bytes");
        } else if (value.length > MAX_VALUE_BYTES) {
            throw new VfsException(Fault.TOO_LARGE, "an attribute has at most 65,536 bytes");
        }
        String suffix = name.substring(prefix.length());
        int hash = hash(suffix, LittleEndian.wrap(Arrays.copyOf(value, pad(value.length))));
        return new Xattr(namespace, suffix, ByteBuffer.wrap(value), 0, value.length, hash);
    }

    /** Returns the same attribute with its value in an inode. */
    Xattr movedTo(long inode, int valueHash) {
        int entryHash = hash(suffix, LittleEndian.allocate(4).putInt(0, valueHash));
        return new Xattr(namespace, suffix, ByteBuffer.allocate(0), inode, size, entryHash);
    }

    /**
     * Returns the attribute as an inode has it: with no hash, unless its value is elsewhere. Linux changes inline data
     * without renewing a hash, and e2fsck would then find it wrong.
     */
    Xattr forInode() {
        return valueInode == 0 ? new Xattr(namespace, suffix, value, 0, size, 0) : this;
    }

    /** Returns the empty string for what Linux keeps to itself, such as an encryption context. */
    String name() {
        String prefix = PREFIXES.get(namespace);
        return prefix == null ? "" : prefix + suffix;
    }

    /** Reads a table whose value offsets count from the start of {@code region}. */
    static List<Xattr> parse(Inode owner, ByteBuffer region, int firstEntry) throws CorruptException {
        List<Xattr> table = new ArrayList<>();
        int at = firstEntry;
        while (at + END_BYTES <= region.limit() && region.getInt(at) != 0) {
            int nameBytes = u8(region, at);
            if (at + ENTRY_BYTES + nameBytes > region.limit()) {
                throw owner.corrupt("the extended attribute at offset " + at + " runs past the end of its table");
            }
            long valueInode = u32(region, at + 4);
            long size = u32(region, at + 8);
            int offset = size == 0 || valueInode != 0 ? 0 : u16(region, at + 2);
            if (size > (valueInode == 0 ? region.limit() - offset : MAX_VALUE_BYTES)) {
                throw owner.corrupt(
                        "the extended attribute at offset " + at + " has " + size + " bytes, more than fit");
            }
            ByteBuffer value = region.slice(offset, valueInode == 0 ? (int) size : 0);
            String suffix = Names.decode(region, at + ENTRY_BYTES, nameBytes);
            table.add(new Xattr(u8(region, at + 1), suffix, value, valueInode, (int) size, region.getInt(at + 12)));
            at += ENTRY_BYTES + pad(nameBytes);
        }
        return table;
    }

    /** Returns how many bytes a table takes. */
    static long bytesOf(List<Xattr> table) {
        long bytes = END_BYTES;
        for (Xattr xattr : table) {
            bytes += ENTRY_BYTES + pad(Names.encode(xattr.suffix).length) + pad(xattr.value.limit());
        }
        return bytes;
    }

    /** Writes a table into zeros that have room for it. */
    static void write(List<Xattr> table, ByteBuffer region, int firstEntry) {
        int at = firstEntry;
        int values = region.limit();
        for (Xattr xattr : table) {
            byte[] name = Names.encode(xattr.suffix);
            values -= pad(xattr.value.limit());
            region.put(at, (byte) name.length)
                    .put(at + 1, (byte) xattr.namespace)
                    .putShort(at + 2, (short) (xattr.value.limit() == 0 ? 0 : values))
                    .putInt(at + 4, (int) xattr.valueInode)
                    .putInt(at + 8, xattr.size)
                    .putInt(at + 12, xattr.hash)
                    .put(at + ENTRY_BYTES, name)
                    .put(values, xattr.value, 0, xattr.value.limit());
            at += ENTRY_BYTES + pad(name.length);
        }
    }

    private static int hash(String suffix, ByteBuffer words) {
        int hash = 0;
        for (byte b : Names.encode(suffix)) {
            hash = Integer.rotateLeft(hash, 5) ^ Byte.toUnsignedInt(b);
        }
        for (int at = 0; at < words.limit(); at += 4) {
            hash = Integer.rotateLeft(hash, 16) ^ words.getInt(at);
        }
        return hash;
    }

    private static int pad(int bytes) {
        return (bytes + 3) & ~3;
    }
}
