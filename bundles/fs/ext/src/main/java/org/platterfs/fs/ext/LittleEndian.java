package org.platterfs.fs.ext;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.platterfs.support.unix.Fields;

/** Makes and clears little-endian buffers. */
final class LittleEndian {
    private LittleEndian() {}

    static ByteBuffer allocate(int bytes) {
        return wrap(new byte[bytes]);
    }

    static ByteBuffer wrap(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    static ByteBuffer copy(ByteBuffer source) {
        return wrap(Fields.bytes(source, 0, source.limit()));
    }

    static void clear(ByteBuffer target, int offset, int length) {
        target.put(offset, new byte[length]);
    }
}
