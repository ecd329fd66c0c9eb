package org.platterfs.core.overlay;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.core.store.Buffers;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.block.BlockDevice;

/** The file of a commit log: a header of one sector, which seals it, and a body of {@link LogRecord}s. */
final class CommitLog {
    static final int VERSION = 1;

    private static final byte[] MAGIC = "PLATTLOG".getBytes(US_ASCII);
    private static final int HEADER_BYTES = 512;
    private static final int VERSION_AT = 8;
    private static final int BODY_LENGTH_AT = 12;
    private static final int BODY_CHECKSUM_AT = 20;
    private static final int HEADER_CHECKSUM_AT = 24;
    private static final int BUFFER_BYTES = 256 * 1024;

    private final BlockDevice file;
    private final long bodyLength;

    interface Visitor {
        void visit(LogRecord record) throws IOException;
    }

    interface Content {
        void sendTo(Visitor visitor) throws IOException;
    }

    private CommitLog(BlockDevice file, long bodyLength) {
        this.file = file;
        this.bodyLength = bodyLength;
    }

    /** Writes and flushes the body, and only then the header: a log that has a header is whole. */
    static CommitLog write(BlockDevice file, Content content) throws IOException {
        Appender body = new Appender(file);
        DataOutputStream out = new DataOutputStream(new BufferedOutputStream(body, BUFFER_BYTES));
        content.sendTo(record -> record.writeTo(out));
        out.flush();
        file.flush();
        byte[] header = new byte[HEADER_BYTES];
        ByteBuffer fields = ByteBuffer.wrap(header).put(0, MAGIC).putInt(VERSION_AT, VERSION);
        fields.putLong(BODY_LENGTH_AT, body.length).putInt(BODY_CHECKSUM_AT, (int) body.crc.getValue());
        file.write(0, fields.putInt(HEADER_CHECKSUM_AT, LogRecord.checksum(header, 0, HEADER_CHECKSUM_AT)));
        file.flush();
        return new CommitLog(file, body.length);
    }

    /** Opens a log and checks it, or returns null if it was never sealed. */
    static @Nullable CommitLog open(BlockDevice file) throws IOException {
        byte[] header = new byte[HEADER_BYTES];
        ByteBuffer fields = ByteBuffer.wrap(header);
        file.read(0, ByteBuffer.wrap(header, 0, (int) Math.min(HEADER_BYTES, file.size())));
        if (Buffers.isZero(fields, 0, HEADER_BYTES)) {
            return null;
        }
        if (!Arrays.equals(header, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
            throw new CorruptException("commit log: it does not start with PLATTLOG");
        }
        if (fields.getInt(VERSION_AT) != VERSION) {
            throw new UnsupportedFeatureException("commit log of version " + fields.getInt(VERSION_AT));
        }
        requireChecksum("header", fields.getInt(HEADER_CHECKSUM_AT), LogRecord.checksum(header, 0, HEADER_CHECKSUM_AT));
        long length = CorruptException.requireRange(
                "commit log: length", fields.getLong(BODY_LENGTH_AT), 0, file.size() - HEADER_BYTES);
        CommitLog log = new CommitLog(file, length);
        CRC32C crc = new CRC32C();
        new CheckedInputStream(log.body(), crc).transferTo(OutputStream.nullOutputStream());
        requireChecksum("body", fields.getInt(BODY_CHECKSUM_AT), (int) crc.getValue());
        return log;
    }

    private static void requireChecksum(String part, int stored, int computed) throws CorruptException {
        if (!Checksum.matches(stored, computed)) {
            throw CorruptException.mismatch(
                    "commit log: checksum of the " + part,
                    Integer.toUnsignedLong(stored),
                    Integer.toUnsignedLong(computed));
        }
    }

    void forEach(Visitor visitor) throws IOException {
        DataInputStream in = new DataInputStream(body());
        try {
            for (LogRecord record = LogRecord.read(in); record != null; record = LogRecord.read(in)) {
                visitor.visit(record);
            }
        } catch (EOFException e) {
            throw new CorruptException("commit log: its last record is cut short");
        }
    }

    private InputStream body() {
        InputStream raw = new InputStream() {
            private long position;

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
            }

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                if (position == bodyLength) {
                    return -1;
                }
                int count = (int) Math.min(length, bodyLength - position);
                file.read(HEADER_BYTES + position, ByteBuffer.wrap(bytes, offset, count));
                position += count;
                return count;
            }
        };
        return new BufferedInputStream(raw, BUFFER_BYTES);
    }

    private static final class Appender extends OutputStream {
        private final BlockDevice file;
        private final CRC32C crc = new CRC32C();
        private long length;

        Appender(BlockDevice file) {
            this.file = file;
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int count) throws IOException {
            crc.update(bytes, offset, count);
            file.write(HEADER_BYTES + length, ByteBuffer.wrap(bytes, offset, count));
            length += count;
        }
    }
}
