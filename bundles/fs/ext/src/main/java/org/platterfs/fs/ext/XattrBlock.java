package org.platterfs.fs.ext;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Checksum;

/** The block for the extended attributes that an inode has no room for. Inodes with equal attributes may share one. */
record XattrBlock(Inode inode) implements MetadataBlocks.Kind {
    static final int MAGIC = 0xEA020000;

    private static final int H_REFCOUNT = 0x4;
    private static final int H_BLOCKS = 0x8;
    private static final int H_HASH = 0xC;
    private static final int H_CHECKSUM = 0x10;
    private static final int HEADER_BYTES = 32;

    List<Xattr> read() throws IOException {
        return inode.xattrBlock() == 0 ? new ArrayList<>() : Xattr.parse(inode, bytes(), HEADER_BYTES);
    }

    boolean isShared() throws IOException {
        return inode.xattrBlock() != 0 && bytes().getInt(H_REFCOUNT) > 1;
    }

    boolean holds(List<Xattr> table) {
        return HEADER_BYTES + Xattr.bytesOf(table) <= inode.volume.blockBytes;
    }

    /** Gives the inode a block of its own with these attributes, or no block if there are none. */
    void write(List<Xattr> table) throws IOException {
        Volume volume = inode.volume;
        if (table.isEmpty()) {
            release();
            return;
        }
        if (inode.xattrBlock() == 0 || isShared()) {
            long block = volume.allocator.allocateOne();
            release();
            inode.setXattrBlock(block);
            inode.chargeClusters(1);
        }
        List<Xattr> sorted = table.stream().sorted(Xattr.ORDER).toList();
        int hash = 0;
        for (Xattr xattr : sorted) {
            hash = Integer.rotateLeft(hash, 16) ^ xattr.hash();
        }
        ByteBuffer bytes = volume.metadata.create(inode.xattrBlock(), this);
        bytes.putInt(0, MAGIC).putInt(H_REFCOUNT, 1).putInt(H_BLOCKS, 1).putInt(H_HASH, hash);
        Xattr.write(sorted, bytes, HEADER_BYTES);
    }

    private void release() throws IOException {
        if (inode.xattrBlock() == 0) {
            return;
        }
        if (isShared()) {
            ByteBuffer bytes = inode.volume.metadata.edit(inode.xattrBlock(), this);
            bytes.putInt(H_REFCOUNT, bytes.getInt(H_REFCOUNT) - 1);
        } else {
            inode.volume.allocator.freeOne(inode.xattrBlock());
        }
        inode.setXattrBlock(0);
        inode.chargeClusters(-1);
    }

    private ByteBuffer bytes() throws IOException {
        return inode.volume.metadata.read(inode.requireBlocks(inode.xattrBlock(), 1), this);
    }

    @Override
    public void verify(ByteBuffer bytes, long block) throws CorruptException {
        if (bytes.getInt(0) != MAGIC) {
            throw inode.mismatch("attribute block " + block + ": magic", bytes.getInt(0), MAGIC);
        } else if (bytes.getInt(H_BLOCKS) != 1) {
            throw inode.mismatch("attribute block " + block + ": block count", bytes.getInt(H_BLOCKS), 1);
        } else if (inode.volume.checksummed && !Checksum.matches(bytes.getInt(H_CHECKSUM), checksum(bytes, block))) {
            throw inode.mismatch(
                    "attribute block " + block + ": checksum", bytes.getInt(H_CHECKSUM), checksum(bytes, block));
        }
    }

    @Override
    public void seal(ByteBuffer bytes, long block) {
        if (inode.volume.checksummed) {
            bytes.putInt(H_CHECKSUM, checksum(bytes, block));
        }
    }

    private int checksum(ByteBuffer bytes, long block) {
        return Crc.crc32cAround(Crc.crc32cOfBlockNumber(inode.volume.checksumSeed, block), bytes, H_CHECKSUM, 4);
    }
}
