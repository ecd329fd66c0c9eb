package org.platterfs.core.store;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;

/** Direct buffers of one size, which the JDK reads and writes with no further copy. They are slow to make, so a few are kept. */
public final class BufferPool {
    private static final int MAX_SPARE = 16;

    private final int bytes;
    private final Deque<ByteBuffer> spare = new ArrayDeque<>();

    /** Makes an empty pool. */
    public BufferPool(int bytes) {
        this.bytes = bytes;
    }

    /** Returns a buffer with whatever bytes were left in it. The one that was used last is likeliest to be in the processor's cache. */
    public synchronized ByteBuffer take() {
        ByteBuffer buffer = spare.poll();
        return buffer == null ? ByteBuffer.allocateDirect(bytes) : buffer.clear();
    }

    /** Takes a buffer back. */
    public synchronized void give(ByteBuffer buffer) {
        if (spare.size() < MAX_SPARE) {
            spare.push(buffer);
        }
    }
}
