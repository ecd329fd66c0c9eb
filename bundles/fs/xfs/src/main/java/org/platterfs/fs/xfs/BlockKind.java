package org.platterfs.fs.xfs;

import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.function.Supplier;
import org.platterfs.api.CorruptException;

/** The metadata blocks that an inode can own, with their magic numbers and header sizes in versions 4 and 5. */
enum BlockKind {
    EXTENT_TREE(Layout.BTREE, 0x424D4150, 0x424D4133, 24, 72),
    SINGLE_DIRECTORY_BLOCK(Layout.DATA, 0x58443242, 0x58444233, 16, 64),
    DIRECTORY_DATA(Layout.DATA, 0x58443244, 0x58444433, 16, 64),
    SINGLE_DIRECTORY_LEAF(Layout.HASHED, 0xD2F1, 0x3DF1, 16, 64),
    DIRECTORY_LEAF(Layout.HASHED, 0xD2FF, 0x3DFF, 16, 64),
    HASH_NODE(Layout.HASHED, 0xFEBE, 0x3EBE, 16, 64),
    ATTRIBUTE_LEAF(Layout.HASHED, 0xFBEE, 0x3BEE, 32, 80),
    ATTRIBUTE_VALUE(Layout.REMOTE, 0, 0x5841524D, 0, 56),
    SYMLINK(Layout.REMOTE, 0, 0x58534C4D, 0, 56);

    /** Where a version 5 header has the fields by which a block describes itself. */
    private enum Layout {
        BTREE(64, 24, 40, 56),
        DATA(4, 8, 24, 40),
        HASHED(12, 16, 32, 48),
        REMOTE(12, 40, 16, 32);

        final int checksum;
        final int sector;
        final int uuid;
        final int owner;

        Layout(int checksum, int sector, int uuid, int owner) {
            this.checksum = checksum;
            this.sector = sector;
            this.uuid = uuid;
            this.owner = owner;
        }
    }

    private final Layout layout;
    private final int magic4;
    private final int magic5;
    private final int headerBytes4;
    private final int headerBytes5;

    BlockKind(Layout layout, int magic4, int magic5, int headerBytes4, int headerBytes5) {
        this.layout = layout;
        this.magic4 = magic4;
        this.magic5 = magic5;
        this.headerBytes4 = headerBytes4;
        this.headerBytes5 = headerBytes5;
    }

    int headerBytes(Superblock superblock) {
        return superblock.isVersion5() ? headerBytes5 : headerBytes4;
    }

    boolean matches(Superblock superblock, ByteBuffer block) {
        return headerBytes(superblock) == 0 || magic(block) == magic(superblock);
    }

    /** Checks that a block is of this kind, undamaged, in its place, and its owner's. */
    void verify(Inode owner, ByteBuffer block, long deviceOffset) throws CorruptException {
        Superblock superblock = owner.superblock();
        Supplier<String> where = () -> "XFS: inode " + owner.number() + ", "
                + name().toLowerCase(Locale.ROOT).replace('_', ' ') + " at byte " + deviceOffset;
        if (!matches(superblock, block)) {
            throw CorruptException.mismatch(where.get() + ": magic", magic(block), magic(superblock));
        }
        if (!superblock.isVersion5()) {
            return;
        }
        Crc.verify(block, layout.checksum, where);
        if (block.getLong(layout.sector) != deviceOffset / 512) {
            throw CorruptException.mismatch(
                    where.get() + ": its own address", block.getLong(layout.sector), deviceOffset / 512);
        } else if (block.getLong(layout.owner) != owner.number()) {
            throw CorruptException.mismatch(where.get() + ": owner", block.getLong(layout.owner), owner.number());
        } else if (!Superblock.uuid(block, layout.uuid).equals(superblock.metadataUuid())) {
            throw new CorruptException(where.get() + ": it has another filesystem's UUID");
        }
    }

    private long magic(ByteBuffer block) {
        return layout == Layout.HASHED ? block.getChar(8) : Integer.toUnsignedLong(block.getInt(0));
    }

    private int magic(Superblock superblock) {
        return superblock.isVersion5() ? magic5 : magic4;
    }
}
