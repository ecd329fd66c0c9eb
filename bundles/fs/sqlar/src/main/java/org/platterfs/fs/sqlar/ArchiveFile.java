package org.platterfs.fs.sqlar;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.Deflater;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectFile;
import org.platterfs.spi.fs.FileHandle;
import org.platterfs.spi.fs.NodeKey;
import org.platterfs.support.codecs.Codec;

/** A file or symbolic link. The format compresses a file as a whole, so it is in memory for as long as it is open. */
final class ArchiveFile implements DirectFile {
    /** SQLite's own limit for a value, or what the heap can hold beside a compressed copy. */
    private static final long MAX_BYTES =
            Math.min(999_000_000, Runtime.getRuntime().maxMemory() / 5);

    private final Archive archive;
    private final Row row;
    private int mode;
    private long mtime;
    private long size;
    private long storedBytes;
    private byte @Nullable [] content;
    private int handles;
    private boolean unsaved;
    private boolean unlinked;

    ArchiveFile(Archive archive, Row row) {
        this.archive = archive;
        this.row = row;
        mode = row.mode();
        mtime = row.mtime();
        size = row.size() < 0 ? row.storedBytes() : row.size();
        storedBytes = row.storedBytes();
    }

    @Override
    public NodeKey key() {
        return NodeKey.of(row.id());
    }

    @Override
    public FileType type() {
        return row.type();
    }

    @Override
    public synchronized Stat stat() {
        return Stat.of(type(), row.id())
                .size(size)
                .allocatedBytes(storedBytes)
                .mode(mode)
                .links(unlinked ? 0 : 1)
                .modified(Stat.time(mtime, 0))
                .build();
    }

    @Override
    public String readLink() throws IOException {
        CorruptException.requireRange("sqlar: the length of a link", size, 0, 65_536);
        return Names.decode(archive.table.data(row.id()));
    }

    @Override
    public synchronized void setAttributes(AttributeChange change) throws IOException {
        mode = change.mode() == null ? mode : type().modeBits() | change.mode();
        mtime = change.modified() == null ? mtime : change.modified().getEpochSecond();
        if (!unlinked) {
            archive.table.setAttributes(row.id(), mode, mtime);
        }
    }

    /** Says that its row is about to go. Its id may then be another file's. */
    synchronized void unlinked() throws IOException {
        if (handles > 0) {
            content();
        }
        unlinked = true;
    }

    @Override
    public synchronized FileHandle open(boolean read, boolean write) {
        handles++;
        return new Handle();
    }

    private byte[] content() throws IOException {
        if (content == null) {
            requireSmall(Math.max(size, storedBytes));
            byte[] stored = size == 0 ? new byte[0] : archive.table.data(row.id());
            content = stored.length == size ? stored : Codec.ZLIB.decodeExactly(ByteBuffer.wrap(stored), (int) size);
        }
        return content;
    }

    private static void requireSmall(long bytes) throws VfsException {
        if (bytes > MAX_BYTES) {
            throw new VfsException(
                    Fault.TOO_LARGE, "with this heap, a file in an SQLite Archive can have " + MAX_BYTES + " bytes");
        }
    }

    /** Gives the file a size, with zeros in what is new, and returns its bytes for a change. */
    private byte[] change(long next) throws IOException {
        requireSmall(next);
        byte[] bytes = next == 0 ? new byte[0] : content();
        if (next > bytes.length) {
            bytes = Arrays.copyOf(bytes, (int) Math.min(MAX_BYTES, Math.max(next, 2L * bytes.length)));
        }
        Arrays.fill(bytes, (int) Math.min(size, next), (int) next, (byte) 0);
        content = bytes;
        size = next;
        mtime = archive.now();
        unsaved = true;
        archive.setUnsaved(this, true);
        return bytes;
    }

    /** Stores what was written: compressed, if that makes it smaller. */
    synchronized void save() throws IOException {
        if (unsaved && !unlinked) {
            byte[] stored = new byte[(int) size];
            Deflater deflater = new Deflater();
            deflater.setInput(content(), 0, stored.length);
            deflater.finish();
            int length = deflater.deflate(stored);
            boolean smaller = deflater.finished() && length < size;
            deflater.end();
            stored = smaller ? Arrays.copyOf(stored, length) : Arrays.copyOf(content(), stored.length);
            archive.table.setData(row.id(), mtime, size, stored);
            storedBytes = stored.length;
        }
        unsaved = false;
        archive.setUnsaved(this, false);
    }

    private final class Handle implements FileHandle {
        @Override
        public long size() {
            return stat().size();
        }

        @Override
        public int read(long offset, ByteBuffer destination) throws IOException {
            synchronized (ArchiveFile.this) {
                if (offset >= size) {
                    return -1;
                }
                int count = (int) Math.min(destination.remaining(), size - offset);
                destination.put(content(), (int) offset, count);
                return count;
            }
        }

        @Override
        public void write(long offset, ByteBuffer source) throws IOException {
            synchronized (ArchiveFile.this) {
                source.get(change(Math.max(size, offset + source.remaining())), (int) offset, source.remaining());
            }
        }

        @Override
        public void setSize(long next) throws IOException {
            synchronized (ArchiveFile.this) {
                change(next);
            }
        }

        @Override
        public void close() throws IOException {
            synchronized (ArchiveFile.this) {
                if (--handles == 0) {
                    save();
                    content = null;
                }
            }
        }
    }
}
