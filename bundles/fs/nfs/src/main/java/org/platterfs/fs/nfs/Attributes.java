package org.platterfs.fs.nfs;

import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.Stat;

/** An {@code fattr4}: RFC 8881, section 3.3.7. */
final class Attributes {
    private static final Attribute[] ALL = Attribute.values();
    /** By {@code nfs_ftype4}, from 1. */
    private static final List<FileType> TYPES = List.of(
            FileType.FILE,
            FileType.DIRECTORY,
            FileType.BLOCK_DEVICE,
            FileType.CHARACTER_DEVICE,
            FileType.SYMLINK,
            FileType.SOCKET,
            FileType.FIFO);

    private static final int MAX_BYTES = 8192;
    private static final int MAX_HANDLE_BYTES = 128;
    private static final int MAX_OWNER_BYTES = 1024;

    private static final long TIME_ACCESS_SET = 1L << 48;
    private static final long TIME_MODIFY_SET = 1L << 54;
    private static final int SET_TO_CLIENT_TIME4 = 1;
    private static final Pattern NUMBER = Pattern.compile("\\d{1,10}");

    private final Map<Attribute, Object> values = new EnumMap<>(Attribute.class);

    Attributes(XdrReader reply) throws CorruptException {
        long bits = reply.bitmap();
        XdrReader in = new XdrReader(reply.slice(MAX_BYTES));
        for (Attribute attribute : ALL) {
            if ((bits & attribute.bit) != 0) {
                values.put(attribute, read(attribute, in));
                bits &= ~attribute.bit;
            }
        }
        if (bits != 0) {
            throw CorruptException.mismatch("nfs: the set of attributes that were not asked for", bits, 0);
        }
    }

    private static Object read(Attribute attribute, XdrReader in) throws CorruptException {
        return switch (attribute) {
            case TYPE, LINK_SUPPORT, SYMLINK_SUPPORT, LEASE_TIME, RDATTR_ERROR, MODE, NUMLINKS ->
                Integer.toUnsignedLong(in.int32());
            case FILEID, RAWDEV -> in.int64();
            case SIZE -> CorruptException.requireRange("nfs: the size of a file", in.int64(), 0, Long.MAX_VALUE);
            case FSID -> in.int64() * 31 + in.int64();
            case FILEHANDLE -> in.opaque(MAX_HANDLE_BYTES);
            case OWNER, OWNER_GROUP -> id(Names.decode(in.opaque(MAX_OWNER_BYTES)));
            case TIME_ACCESS, TIME_METADATA, TIME_MODIFY ->
                Stat.time(in.int64(), in.count("nfs: the nanoseconds of a time", 999_999_999));
            default -> {
                long amount = in.int64();
                yield amount < 0 ? Long.MAX_VALUE : amount;
            }
        };
    }

    /** Section 5.9: with AUTH_SYS, servers give numbers. A name belongs to a domain that is not known here. */
    private static long id(String owner) {
        if (NUMBER.matcher(owner).matches()) {
            return Long.parseLong(owner);
        }
        return owner.equals("root") || owner.startsWith("root@") ? 0 : Credential.NOBODY;
    }

    long number(Attribute attribute, long otherwise) {
        return (Long) values.getOrDefault(attribute, otherwise);
    }

    byte[] handle() throws CorruptException {
        if (values.get(Attribute.FILEHANDLE) instanceof byte[] handle) {
            return handle;
        }
        throw new CorruptException("nfs: the attributes of a file lack its handle");
    }

    /** Returns a hash of the handle, which unlike the file ID is never used for a second file. */
    long handleHash() throws CorruptException {
        long hash = 0xCBF2_9CE4_8422_2325L; // FNV-1a
        for (byte b : handle()) {
            hash = (hash ^ (b & 0xFF)) * 0x100_0000_01B3L;
        }
        return hash;
    }

    /** File IDs repeat in the other filesystems below an export, so theirs are mixed with the filesystem's. */
    Stat toStat(long exportFsid) throws CorruptException {
        int type = (int)
                CorruptException.requireRange("nfs: the type of a file", number(Attribute.TYPE, 0), 1, TYPES.size());
        long size =
                CorruptException.requireRange("nfs: the size of a file", number(Attribute.SIZE, -1), 0, Long.MAX_VALUE);
        long salt = (number(Attribute.FSID, exportFsid) - exportFsid) * 0x9E37_79B9_7F4A_7C15L;
        long device = number(Attribute.RAWDEV, 0);
        return Stat.of(TYPES.get(type - 1), number(Attribute.FILEID, handleHash()) ^ salt)
                .size(size)
                .allocatedBytes(number(Attribute.SPACE_USED, size))
                .mode((int) number(Attribute.MODE, 0755))
                .owner(number(Attribute.OWNER, Credential.NOBODY), number(Attribute.OWNER_GROUP, Credential.NOBODY))
                .links(number(Attribute.NUMLINKS, 1))
                .device((int) (device >>> 32), (int) device)
                .modified((Instant) values.getOrDefault(Attribute.TIME_MODIFY, Instant.EPOCH))
                .accessed((Instant) values.get(Attribute.TIME_ACCESS))
                .changed((Instant) values.get(Attribute.TIME_METADATA))
                .build();
    }

    /** Takes off one link, which is the client's own. */
    void hideLink() {
        values.put(Attribute.NUMLINKS, Math.max(0, number(Attribute.NUMLINKS, 1) - 1));
    }

    static int code(FileType type) {
        return TYPES.indexOf(type) + 1;
    }

    static void encode(AttributeChange change, XdrWriter out) {
        XdrWriter list = new XdrWriter();
        long bits = 0;
        if (change.mode() != null) {
            bits |= Attribute.MODE.bit;
            list.int32(change.mode());
        }
        bits |= encodeId(change.uid(), Attribute.OWNER.bit, list);
        bits |= encodeId(change.gid(), Attribute.OWNER_GROUP.bit, list);
        bits |= encodeTime(change.accessed(), TIME_ACCESS_SET, list);
        bits |= encodeTime(change.modified(), TIME_MODIFY_SET, list);
        out.bitmap(bits).opaque(list.toBytes());
    }

    private static long encodeId(@Nullable Long id, long bit, XdrWriter list) {
        if (id == null) {
            return 0;
        }
        list.text(id.toString());
        return bit;
    }

    private static long encodeTime(@Nullable Instant time, long bit, XdrWriter list) {
        if (time == null) {
            return 0;
        }
        list.int32(SET_TO_CLIENT_TIME4).int64(time.getEpochSecond()).int32(time.getNano());
        return bit;
    }
}
