package org.platterfs.fs.xfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Names;
import org.platterfs.spi.Run;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryEntry;
import org.platterfs.spi.fs.DistinctBlocks;

/** A directory in any form: within its inode, in one block, or in data blocks with a leaf or a tree of hashes. */
final class Directory {
    private static final long LEAF_OFFSET = 1L << 35;
    private static final int ALIGNMENT = 8;
    private static final int FREE_TAG = 0xFFFF;

    private final Fork fork;
    private final Inode inode;
    private final Superblock superblock;
    private final int blockBytes;
    private final int headerBytes;

    Directory(Fork fork) {
        this.fork = fork;
        inode = fork.inode;
        superblock = inode.superblock();
        blockBytes = superblock.directoryBlockBytes();
        headerBytes = BlockKind.DIRECTORY_DATA.headerBytes(superblock);
    }

    @Nullable
    Entry find(String name) throws IOException {
        byte[] wanted = folded(name);
        if (fork.isLocal()) {
            return Entry.ofShortForm(fork).stream()
                    .filter(entry -> Arrays.equals(folded(entry.name()), wanted))
                    .findFirst()
                    .orElse(null);
        }
        long hash = HashTree.hash(wanted);
        if (!isSingleBlock()) {
            return new HashTree(
                            fork,
                            LEAF_OFFSET,
                            blockBytes,
                            BlockKind.DIRECTORY_LEAF,
                            BlockKind.SINGLE_DIRECTORY_LEAF,
                            BlockKind.HASH_NODE)
                    .search(hash, hash, (leaf, at) -> candidate(leaf.getInt(at + 4), wanted, BlockKind.DIRECTORY_DATA));
        }
        ByteBuffer block = fork.read(0, blockBytes, BlockKind.SINGLE_DIRECTORY_BLOCK);
        int end = blockBytes - ALIGNMENT;
        Entry found = null;
        for (int at = HashTree.lowerBound(block, endOfEntries(block), end, hash);
                found == null && at < end && HashTree.hashAt(block, at) == hash;
                at += ALIGNMENT) {
            found = candidate(block.getInt(at + 4), wanted, BlockKind.SINGLE_DIRECTORY_BLOCK);
        }
        return found;
    }

    DirectoryCursor list() throws IOException {
        if (fork.isLocal()) {
            return DirectoryCursor.over(
                    Entry.ofShortForm(fork).stream().map(Entry::listed).iterator());
        }
        if (inode.size() < blockBytes || inode.size() > LEAF_OFFSET) {
            throw inode.damaged("it is a directory of " + inode.size() + " bytes");
        }
        BlockKind kind = isSingleBlock() ? BlockKind.SINGLE_DIRECTORY_BLOCK : BlockKind.DIRECTORY_DATA;
        return new DirectoryCursor() {
            private final DistinctBlocks seen = new DistinctBlocks();
            private long offset;
            private Iterator<DirectoryEntry> entries = Collections.emptyIterator();

            @Override
            public @Nullable DirectoryEntry next() throws IOException {
                while (!entries.hasNext() && offset < inode.size()) {
                    long start = offset;
                    Run run = fork.map(start, blockBytes);
                    if (run instanceof Run.Hole hole && start > 0) {
                        offset += Math.max(1, Math.min(LEAF_OFFSET, hole.length()) / blockBytes) * blockBytes;
                    } else if (run instanceof Run.Data data
                            && !seen.note(
                                    start / superblock.blockBytes(), data.deviceOffset() / superblock.blockBytes())) {
                        offset = inode.size();
                        throw inode.damaged("its directory has the block at byte " + data.deviceOffset() + " twice");
                    } else {
                        offset += blockBytes; // First, so that the listing goes on behind a damaged block.
                        entries = entries(fork.read(start, blockBytes, kind)).iterator();
                    }
                }
                return entries.hasNext() ? entries.next() : null;
            }
        };
    }

    private boolean isSingleBlock() throws IOException {
        return inode.size() == blockBytes && fork.map(LEAF_OFFSET, blockBytes) instanceof Run.Hole;
    }

    /** Follows an address in a leaf. That of a removed entry is 0. */
    private @Nullable Entry candidate(int address, byte[] wanted, BlockKind kind) throws IOException {
        if (address == 0) {
            return null;
        }
        long offset = Integer.toUnsignedLong(address) * ALIGNMENT;
        int at = (int) (offset % blockBytes);
        Entry entry = entry(fork.read(offset - at, blockBytes, kind), at, blockBytes);
        return Arrays.equals(folded(entry.name()), wanted) ? entry : null;
    }

    private List<DirectoryEntry> entries(ByteBuffer block) throws CorruptException {
        List<DirectoryEntry> entries = new ArrayList<>();
        int end = endOfEntries(block);
        int at = headerBytes;
        while (at < end) {
            if (block.getChar(at) == FREE_TAG) {
                int length = block.getChar(at + 2);
                if (length == 0 || length % ALIGNMENT != 0 || at + length > end) {
                    throw inode.damaged("a directory block has " + length + " free bytes at byte " + at);
                }
                at += length;
            } else {
                Entry entry = entry(block, at, end);
                if (!entry.name().equals(".") && !entry.name().equals("..")) {
                    entries.add(entry.listed());
                }
                at += entryBytes(Byte.toUnsignedInt(block.get(at + 8)));
            }
        }
        return entries;
    }

    /** A single block ends in its hashes and their count. */
    private int endOfEntries(ByteBuffer block) throws CorruptException {
        if (!BlockKind.SINGLE_DIRECTORY_BLOCK.matches(superblock, block)) {
            return blockBytes;
        }
        long count = Integer.toUnsignedLong(block.getInt(blockBytes - ALIGNMENT));
        long end = blockBytes - ALIGNMENT * (count + 1);
        if (end < headerBytes) {
            throw inode.damaged("its directory block has " + count + " hashes, which do not fit");
        }
        return (int) end;
    }

    /** An entry ends in its own offset. */
    private Entry entry(ByteBuffer block, int at, int end) throws CorruptException {
        int length = at + 8 < end ? Byte.toUnsignedInt(block.get(at + 8)) : 0;
        int next = at + entryBytes(length);
        if (length == 0 || next > end || block.getChar(next - 2) != at) {
            throw inode.damaged("a directory block has no sound entry at byte " + at);
        }
        return new Entry(
                Names.decode(block, at + 9, length),
                block.getLong(at),
                superblock.hasFileTypes() ? block.get(at + 9 + length) : 0);
    }

    private int entryBytes(int nameBytes) {
        return (11 + nameBytes + (superblock.hasFileTypes() ? 1 : 0) + ALIGNMENT - 1) & -ALIGNMENT;
    }

    /** The "ASCII" case-insensitive mode folds the letters of Latin-1 too. */
    private byte[] folded(String name) {
        byte[] bytes = Names.encode(name);
        for (int i = 0; superblock.ignoresCase() && i < bytes.length; i++) {
            bytes[i] = (byte) Character.toLowerCase((char) (bytes[i] & 0xFF));
        }
        return bytes;
    }
}
