package org.platterfs.support.unix;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;

/**
 * An access control list. As ext2 began to store it, it has version 1, and only entries for a named user or group carry an id; {@code
 * getxattr} gives version 2, where all do.
 */
public final class PosixAcl {
    /** The extended attribute that holds a file's own ACL. */
    public static final String ACCESS = "system.posix_acl_access";

    /** The extended attribute that holds the ACL that a directory hands down. */
    public static final String DEFAULT = "system.posix_acl_default";

    private static final int DISK_VERSION = 1;
    private static final int XATTR_VERSION = 2;
    private static final int OWNER = 0x1;
    private static final int USER = 0x2;
    private static final int OWNING_GROUP = 0x4;
    private static final int GROUP = 0x8;
    private static final int MASK = 0x10;
    private static final int OTHERS = 0x20;
    private static final int NO_ID = -1;

    private record Entry(int tag, int permissions, int id) {}

    private final List<Entry> entries;

    private PosixAcl(List<Entry> entries) {
        this.entries = entries;
    }

    /** Returns whether an extended attribute of this name holds an ACL. */
    public static boolean isAcl(String name) {
        return name.equals(ACCESS) || name.equals(DEFAULT);
    }

    /** Reads the stored form from a buffer's remaining bytes, in the buffer's byte order. */
    public static PosixAcl fromDisk(ByteBuffer stored) throws CorruptException {
        PosixAcl acl = parse(stored.slice().order(stored.order()), DISK_VERSION);
        if (acl == null) {
            throw new CorruptException("an ACL of " + stored.remaining() + " bytes is not a list of version 1 entries");
        }
        return acl;
    }

    /** Reads what {@code setxattr} is given, and refuses what Linux would. */
    public static PosixAcl fromXattr(byte[] value) throws VfsException {
        PosixAcl acl = parse(ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN), XATTR_VERSION);
        if (acl == null || !acl.isComplete()) {
            throw new VfsException(Fault.INVALID, "not a POSIX ACL");
        }
        return acl;
    }

    /** Returns the stored form, in little-endian order. */
    public byte[] toDisk() {
        return encode(DISK_VERSION);
    }

    /** Returns what {@code getxattr} gives. */
    public byte[] toXattr() {
        return encode(XATTR_VERSION);
    }

    /** Returns the nine permission bits that go with an access ACL. */
    public int mode() {
        int groupTag = groupTag();
        int mode = 0;
        for (Entry entry : entries) {
            int shift = shiftInMode(entry, groupTag);
            mode |= shift < 0 ? 0 : entry.permissions() << shift;
        }
        return mode;
    }

    /** Returns the list as {@code chmod} leaves it. */
    public PosixAcl withMode(int mode) {
        int groupTag = groupTag();
        List<Entry> changed = new ArrayList<>();
        for (Entry entry : entries) {
            int shift = shiftInMode(entry, groupTag);
            changed.add(shift < 0 ? entry : new Entry(entry.tag(), mode >> shift & 7, entry.id()));
        }
        return new PosixAcl(changed);
    }

    private int groupTag() {
        return entries.stream().anyMatch(entry -> entry.tag() == MASK) ? MASK : OWNING_GROUP;
    }

    private static int shiftInMode(Entry entry, int groupTag) {
        return entry.tag() == OWNER ? 6 : entry.tag() == groupTag ? 3 : entry.tag() == OTHERS ? 0 : -1;
    }

    /** Linux takes only a list in the order of its tags, with the three basic entries, and a mask if it names anyone. */
    private boolean isComplete() {
        int seen = 0;
        int previous = 0;
        for (Entry entry : entries) {
            if (entry.tag() < previous || (entry.tag() == previous && !isNamed(previous)) || entry.permissions() > 7) {
                return false;
            }
            previous = entry.tag();
            seen |= previous;
        }
        int needed = OWNER | OWNING_GROUP | OTHERS | ((seen & (USER | GROUP)) == 0 ? 0 : MASK);
        return (seen & needed) == needed;
    }

    private static @Nullable PosixAcl parse(ByteBuffer in, int version) {
        if (in.remaining() % 4 != 0 || !in.hasRemaining() || in.getInt() != version) {
            return null;
        }
        List<Entry> entries = new ArrayList<>();
        while (in.hasRemaining()) {
            int tag = Short.toUnsignedInt(in.getShort());
            int permissions = Short.toUnsignedInt(in.getShort());
            boolean hasId = version == XATTR_VERSION || isNamed(tag);
            if (Integer.bitCount(tag) != 1 || tag > OTHERS || (hasId && !in.hasRemaining())) {
                return null;
            }
            int id = hasId ? in.getInt() : NO_ID;
            entries.add(new Entry(tag, permissions, isNamed(tag) ? id : NO_ID));
        }
        return new PosixAcl(entries);
    }

    private byte[] encode(int version) {
        ByteBuffer out = ByteBuffer.allocate(4 + 8 * entries.size())
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(version);
        for (Entry entry : entries) {
            out.putShort((short) entry.tag()).putShort((short) entry.permissions());
            if (version == XATTR_VERSION || isNamed(entry.tag())) {
                out.putInt(entry.id());
            }
        }
        return Fields.bytes(out, 0, out.position());
    }

    private static boolean isNamed(int tag) {
        return tag == USER || tag == GROUP;
    }
}
