package org.platterfs.fs.ext;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.platterfs.spi.Device;
import org.platterfs.support.unix.Fields;

/** Joins writes that follow each other on the device into fewer, larger ones. */
final class WriteBatch {
    private static final int MAX_BYTES = 1 << 20;

    private final Device device;
    private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private long start;

    WriteBatch(Device device) {
        this.device = device;
    }

    void add(long offset, ByteBuffer bytes) throws IOException {
        if (offset != start + pending.size() || pending.size() >= MAX_BYTES) {
            finish();
            start = offset;
        }
        pending.writeBytes(Fields.bytes(bytes, 0, bytes.limit()));
    }

    void finish() throws IOException {
        if (pending.size() > 0) {
            device.write(start, ByteBuffer.wrap(pending.toByteArray()));
            pending.reset();
        }
    }
}
