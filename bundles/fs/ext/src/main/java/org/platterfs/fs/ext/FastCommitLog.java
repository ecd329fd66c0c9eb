package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u16;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Checksum;
import org.platterfs.support.unix.Fields;

/** The area behind the journal's log, where Linux records operations of the running transaction in place of blocks. */
final class FastCommitLog {
    /** What a record says, in the order of the tags' numbers, which start at 1. */
    enum Tag {
        ADD_RANGE(16),
        DELETE_RANGE(12),
        CREATE(9),
        LINK(9),
        UNLINK(9),
        INODE(4 + Inode.BASE_BYTES),
        PAD(0),
        TAIL(8),
        HEAD(8);

        private final int minBytes;

        Tag(int minBytes) {
            this.minBytes = minBytes;
        }
    }

    record Operation(Tag tag, ByteBuffer value) {}

    private static final int HEADER_BYTES = 4;

    /** The area has 16 MiB beside a journal of 1 GiB. */
    private static final int MAX_BYTES = 64 << 20;

    private static final int MAX_OPERATIONS = 1_000_000;

    private FastCommitLog() {}

    /** Returns the records of the fast commits that are complete and belong to a transaction. */
    static List<Operation> read(Journal journal, int sequence) throws IOException {
        List<Operation> committed = new ArrayList<>();
        List<Operation> pending = new ArrayList<>();
        Tag[] tags = Tag.values();
        boolean begun = false;
        int crc = 0;
        for (long number = journal.logEnd() + 1; number < journal.blocks(); number++) {
            if (committed.size() + pending.size() > MAX_OPERATIONS
                    || (number - journal.logEnd()) * journal.volume.blockBytes > MAX_BYTES) {
                throw new UnsupportedFeatureException("ext4: fast commits of more than 1,000,000 records or 64 MiB");
            }
            ByteBuffer block = journal.read(number).order(ByteOrder.LITTLE_ENDIAN);
            for (int at = 0, length; at + HEADER_BYTES <= block.limit(); at += HEADER_BYTES + length) {
                int code = u16(block, at);
                length = u16(block, at + 2);
                Tag tag = code >= 1 && code <= tags.length ? tags[code - 1] : null;
                if (tag == null || length < tag.minBytes || length > block.limit() - at - HEADER_BYTES) {
                    return committed;
                }
                ByteBuffer value = Fields.slice(block, at + HEADER_BYTES, length);
                if (tag == Tag.HEAD ? !isHeadOf(value, sequence) : !begun) {
                    return committed;
                }
                begun = true;
                // A tail's checksum covers its own transaction number, but not itself.
                crc = Crc.crc32c(crc, block, at, HEADER_BYTES + (tag == Tag.TAIL ? 4 : length));
                if (tag != Tag.TAIL) {
                    pending.add(new Operation(tag, value));
                } else if (value.getInt(0) == sequence && Checksum.matches(value.getInt(4), crc)) {
                    committed.addAll(pending);
                    pending.clear();
                    crc = 0;
                } else {
                    return committed;
                }
            }
        }
        return committed;
    }

    private static boolean isHeadOf(ByteBuffer head, int sequence) throws UnsupportedFeatureException {
        if (head.getInt(4) == sequence && head.getInt(0) != 0) {
            throw new UnsupportedFeatureException(
                    "ext4: fast commit features 0x" + Integer.toHexString(head.getInt(0)));
        }
        return head.getInt(4) == sequence;
    }
}
