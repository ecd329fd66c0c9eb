package org.platterfs.fs.ubifs;

import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;

/** The ring of erase blocks that lists the buds: the parts of the main area that were written since the last commit. */
final class Log {
    private static final int CMT_NO = 24;
    private static final int LNUM = 24;
    private static final int OFFS = 28;
    private static final int JHEAD = 32;
    private static final int GC_HEAD = 0;

    /** Every bud is read whole, and one that UBI has not mapped takes no room in the image. */
    private static final long MAX_JOURNAL_BYTES = 1L << 30;

    /**
     * The rest of an erase block from an offset.
     *
     * @param moved whether garbage collection filled it, which moves single nodes out of their groups
     */
    record Bud(long block, int offset, boolean moved) {}

    private Log() {}

    static Collection<Bud> buds(Nodes nodes, Superblock superblock, Master master) throws IOException {
        long tail = CorruptException.requireRange(
                "UBIFS: the start of the log",
                master.logBlock() - Superblock.FIRST_LOG_BLOCK,
                0,
                superblock.logBlocks() - 1);
        Map<Long, Bud> buds = new LinkedHashMap<>();
        long commitSequence = 0;
        for (long i = 0; i < superblock.logBlocks(); i++) {
            long block = Superblock.FIRST_LOG_BLOCK + (tail + i) % superblock.logBlocks();
            List<BlockScan.Found> found = BlockScan.of(nodes, superblock, block, 0);
            if (i == 0) {
                if (found.isEmpty()
                        || found.get(0).type() != Nodes.COMMIT_START
                        || found.get(0).node().getLong(CMT_NO) != master.commit()) {
                    throw new Nodes.Place(block, 0, 0).damaged("it should be the start of commit " + master.commit());
                }
                commitSequence = found.get(0).sequence();
            } else if (found.isEmpty() || found.get(0).sequence() < commitSequence) {
                break;
            }
            for (BlockScan.Found node : found) {
                if (node.type() == Nodes.REFERENCE) {
                    long bud = CorruptException.requireRange(
                            "UBIFS: the erase block of a bud",
                            u32(node.node(), LNUM),
                            superblock.firstMainBlock(),
                            Integer.MAX_VALUE);
                    long offset = CorruptException.requireRange(
                            "UBIFS: the offset of a bud", u32(node.node(), OFFS), 0, superblock.blockBytes());
                    // A commit that was not finished names the open buds again.
                    buds.putIfAbsent(bud, new Bud(bud, (int) offset, node.node().getInt(JHEAD) == GC_HEAD));
                } else if (node.type() != Nodes.COMMIT_START) {
                    throw node.place().damaged("a node of type " + node.type() + " does not belong in the log");
                }
            }
            if ((i + buds.size()) * superblock.blockBytes() > MAX_JOURNAL_BYTES) {
                throw new UnsupportedFeatureException("UBIFS: a journal of more than 1 GiB");
            }
        }
        return buds.values();
    }
}
