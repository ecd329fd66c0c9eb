package org.platterfs.block.compressed;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Map;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Run;

/**
 * The temporary file with what has been unpacked. It has no name where the system allows that, and zeros take no room.
 *
 * @param unpacked the length of each part that is there, and whose checksum was right, by its number
 */
record Spool(RandomAccessFile file, Map<Integer, Long> unpacked, Allowance allowance) {
    private static final int CHUNK_BYTES = 64 * 1024;
    /** A run is read when it is mapped, and the core maps more than it copies in one step. */
    private static final int MAX_RUN_BYTES = 256 * 1024;

    private static final byte[] ZEROS = new byte[CHUNK_BYTES];

    /** Unpacking stops before it fills the temporary folder's disk. */
    private static final long RESERVE_BYTES = 64 << 20;

    static RandomAccessFile newFile() throws IOException {
        File name = Files.createTempFile("platter-", ".spool").toFile();
        RandomAccessFile file = new RandomAccessFile(name, "rw");
        if (!name.delete()) {
            name.deleteOnExit();
        }
        return file;
    }

    /** Stores a part, of at most {@code limit} bytes, and returns its length. */
    long fill(long offset, InputStream input, long limit) throws IOException {
        byte[] chunk = new byte[CHUNK_BYTES];
        long done = 0;
        for (long stored = 0; done < limit; ) {
            if (Thread.currentThread().isInterrupted()) {
                throw new InterruptedIOException();
            }
            int count = input.readNBytes(chunk, 0, (int) Math.min(CHUNK_BYTES, limit - done));
            if (count == 0) {
                break;
            } else if (!Arrays.equals(chunk, 0, count, ZEROS, 0, count)) {
                allowance.admit(offset + done, ByteBuffer.wrap(chunk, 0, count));
                write(offset + done, chunk, count, stored++ % 256 == 255);
            }
            done += count;
        }
        return done;
    }

    private void write(long offset, byte[] bytes, int count, boolean checkRoom) throws VfsException {
        File folder = new File(System.getProperty("java.io.tmpdir"));
        try {
            if (checkRoom && folder.getUsableSpace() < RESERVE_BYTES) {
                throw new IOException(Fault.NO_SPACE.text());
            }
            synchronized (file) {
                file.seek(offset);
                file.write(bytes, 0, count);
            }
        } catch (IOException e) {
            throw new VfsException(Fault.IO, null, "cannot unpack it in " + folder + ": " + VfsException.reason(e));
        }
    }

    /** Returns the start of a range that has been unpacked. */
    Run run(long offset, long length) throws IOException {
        byte[] bytes = new byte[(int) Math.min(length, MAX_RUN_BYTES)];
        synchronized (file) {
            // The file ends at the last byte that is not zero.
            file.seek(offset);
            file.readFully(bytes, 0, (int) Math.max(0, Math.min(bytes.length, file.length() - offset)));
        }
        return new Run.Inline(ByteBuffer.wrap(bytes));
    }
}
