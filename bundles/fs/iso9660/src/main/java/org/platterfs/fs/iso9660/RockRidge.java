package org.platterfs.fs.iso9660;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Names;
import org.platterfs.api.Stat;

/** What the Rock Ridge entries (IEEE P1282) of one record say. A field is null if no entry gives it. */
final class RockRidge implements SystemUse.Visitor {
    private static final int PX = ('X' << 8) | 'P';
    private static final int PN = ('N' << 8) | 'P';
    private static final int SL = ('L' << 8) | 'S';
    private static final int NM = ('M' << 8) | 'N';
    private static final int CL = ('L' << 8) | 'C';
    private static final int RE = ('E' << 8) | 'R';
    private static final int TF = ('F' << 8) | 'T';
    private static final int SF = ('F' << 8) | 'S';
    private static final int RR = ('R' << 8) | 'R';
    private static final int ZF = ('F' << 8) | 'Z';
    private static final int Z2 = ('2' << 8) | 'Z';

    private static final int FLAGS = 4;
    private static final int CONTENT = 5;
    // The flags of a name, or of a component of a link.
    private static final int CONTINUE = 0x01;
    private static final int CURRENT = 0x02;
    private static final int PARENT = 0x04;
    private static final int ROOT = 0x08;
    private static final int LONG_FORM = 0x80;

    /** The attributes of the PX entry. */
    record Posix(int mode, long links, long uid, long gid) {}

    private final DirectoryRecord record;
    private @Nullable ByteArrayOutputStream name;
    private @Nullable ByteArrayOutputStream target;
    private boolean slashDue;
    /** Of creation, modification, access and attribute change, as their bits in a TF entry come. */
    private final @Nullable Instant[] times = new Instant[4];

    boolean present;

    @Nullable
    Posix posix;

    int major;
    int minor;
    /** The first block of the directory that this record stands in for, or -1. */
    long childBlock = -1;
    /** Whether this directory is listed elsewhere, and is here only to keep the tree shallow. */
    boolean relocated;

    boolean sparse;

    /** How much of all this lay outside the record. */
    int continuedBytes;

    @Nullable
    ByteBuffer zisofs;

    RockRidge(DirectoryRecord record) {
        this.record = record;
    }

    @Override
    public void entry(int signature, ByteBuffer entry) throws CorruptException {
        switch (signature) {
            case PX -> {
                SystemUse.requireLength(record, entry, 36);
                posix = new Posix(entry.getInt(4), u32(entry, 12), u32(entry, 20), u32(entry, 28));
            }
            case PN -> readDevice(entry);
            case SL -> readLink(entry);
            case NM -> readName(entry);
            case CL -> {
                SystemUse.requireLength(record, entry, 12);
                childBlock = u32(entry, 4);
            }
            case RE -> relocated = true;
            case TF -> readTimes(entry);
            case SF -> sparse = true;
            case ZF, Z2 -> {
                SystemUse.requireLength(record, entry, 16);
                zisofs = entry;
            }
            case RR -> {}
            default -> {
                return;
            }
        }
        present = true;
    }

    @Nullable
    String name() {
        return name == null ? null : Names.decode(name.toByteArray());
    }

    byte[] target() {
        return target == null ? new byte[0] : target.toByteArray();
    }

    void addTimes(Stat.Builder stat) {
        stat.created(times[0])
                .modified(requireNonNullElse(times[1], record.recorded()))
                .accessed(times[2])
                .changed(times[3]);
    }

    /** Some writers store major and minor, and others the two halves of Linux's {@code dev_t}. */
    private void readDevice(ByteBuffer entry) throws CorruptException {
        SystemUse.requireLength(record, entry, 20);
        int high = entry.getInt(4);
        int low = entry.getInt(12);
        major = high != 0 ? high : (low >> 8) & 0xFFF;
        minor = high != 0 ? low : (low & 0xFF) | ((low >> 12) & 0xFFF00);
    }

    private void readName(ByteBuffer entry) throws CorruptException {
        SystemUse.requireLength(record, entry, CONTENT);
        if ((entry.get(FLAGS) & (CURRENT | PARENT)) == 0) {
            name = name == null ? new ByteArrayOutputStream() : name;
            append(name, entry, CONTENT, entry.limit() - CONTENT);
        }
    }

    private void readLink(ByteBuffer entry) throws CorruptException {
        target = target == null ? new ByteArrayOutputStream() : target;
        int at = CONTENT;
        while (at + 2 <= entry.limit()) {
            int flags = entry.get(at);
            int length = Byte.toUnsignedInt(entry.get(at + 1));
            SystemUse.requireLength(record, entry, at + 2 + length);
            if (slashDue || (flags & ROOT) != 0) {
                target.write('/');
            }
            if ((flags & (CURRENT | PARENT)) != 0) {
                target.writeBytes(((flags & PARENT) != 0 ? ".." : ".").getBytes(US_ASCII));
            } else {
                append(target, entry, at + 2, length);
            }
            slashDue = (flags & (CONTINUE | ROOT)) == 0;
            at += 2 + length;
        }
    }

    private void readTimes(ByteBuffer entry) throws CorruptException {
        SystemUse.requireLength(record, entry, CONTENT);
        boolean longForm = (entry.get(FLAGS) & LONG_FORM) != 0;
        int size = longForm ? Timestamps.LONG_BYTES : Timestamps.SHORT_BYTES;
        int at = CONTENT;
        for (int kind = 0; kind < times.length && at + size <= entry.limit(); kind++) {
            if ((entry.get(FLAGS) & (1 << kind)) != 0) {
                times[kind] = longForm ? Timestamps.longForm(entry, at) : Timestamps.shortForm(entry, at);
                at += size;
            }
        }
    }

    private static void append(ByteArrayOutputStream text, ByteBuffer entry, int at, int length) {
        byte[] bytes = new byte[length];
        entry.get(at, bytes);
        text.writeBytes(bytes);
    }

    private static long u32(ByteBuffer entry, int at) {
        return Integer.toUnsignedLong(entry.getInt(at));
    }
}
