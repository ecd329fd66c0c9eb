package org.platterfs.fs.ext;

import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Set;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.fs.DistinctBlocks;

/** The file of the feature {@code orphan_file}: blocks of inode numbers, each ending in a magic number and a checksum. */
record OrphanFile(Inode inode) implements MetadataBlocks.Kind {
    private static final int MAGIC = 0x0B10CA04;
    private static final int TAIL_BYTES = 8;

    /** mke2fs makes at most 512 blocks. Those that are drained all stay in memory. */
    private static final int MAX_BYTES = 32 << 20;

    /** Moves the orphans out of the file and into a set. */
    void drainTo(Set<Long> orphans) throws IOException {
        Volume volume = inode.volume;
        if (!inode.hasBlockTree() || inode.size() > volume.device.size()) {
            throw inode.corrupt("should be the orphan file");
        } else if (inode.size() > MAX_BYTES) {
            throw new UnsupportedFeatureException("ext4: an orphan file of more than 32 MiB");
        }
        DistinctBlocks seen = new DistinctBlocks();
        for (long logical = 0; logical < inode.size() / volume.blockBytes; logical++) {
            Span span = new FileBlocks(inode).find(logical, 1);
            if (!span.isWritten()) {
                throw inode.corrupt("block " + logical + " of the orphan file is missing");
            } else if (!seen.note(logical, span.physical())) {
                throw inode.corrupt("the orphan file has block " + span.physical() + " twice");
            }
            ByteBuffer bytes = volume.metadata.read(span.physical(), this);
            for (int at = 0; at < tail(); at += 4) {
                if (bytes.getInt(at) != 0) {
                    Orphans.note(orphans, u32(bytes, at));
                    volume.metadata.edit(span.physical(), this).putInt(at, 0);
                }
            }
        }
    }

    @Override
    public void verify(ByteBuffer bytes, long block) throws CorruptException {
        if (bytes.getInt(tail()) != MAGIC) {
            throw inode.mismatch("orphan block " + block + ": magic", bytes.getInt(tail()), MAGIC);
        } else if (inode.volume.checksummed && !Checksum.matches(bytes.getInt(tail() + 4), checksum(bytes, block))) {
            throw inode.mismatch(
                    "orphan block " + block + ": checksum", bytes.getInt(tail() + 4), checksum(bytes, block));
        }
    }

    @Override
    public void seal(ByteBuffer bytes, long block) {
        if (inode.volume.checksummed) {
            bytes.putInt(tail() + 4, checksum(bytes, block));
        }
    }

    private int checksum(ByteBuffer bytes, long block) {
        return Crc.crc32c(Crc.crc32cOfBlockNumber(inode.checksumSeed(), block), bytes, 0, tail());
    }

    private int tail() {
        return inode.volume.blockBytes - TAIL_BYTES;
    }
}
