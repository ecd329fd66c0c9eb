package org.platterfs.core;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Copies a long range of a file in an image on several threads, each taking the next piece in turn. So one decompresses or
 * decrypts while another writes. The target must be one that does not care in which order it is written.
 */
final class ParallelCopy {
    static final int THREADS = Math.min(8, Runtime.getRuntime().availableProcessors());
    static final long MIN_BYTES = 8 << 20;

    private static final long PIECE_BYTES = 1 << 20;

    private final VfsFile source;
    private final VfsFile target;
    private final long end;
    private long next;
    private @Nullable Throwable failure;
    private long failedAt = Long.MAX_VALUE;

    /** Prepares to copy a range that lies within the source. */
    ParallelCopy(VfsFile source, VfsFile target, long start, long end) {
        this.source = source;
        this.target = target;
        this.next = start;
        this.end = end;
    }

    /** Copies, or throws the failure that lies first in the file. No thread outlasts it. */
    void run() throws IOException {
        List<Thread> helpers = new ArrayList<>();
        try {
            for (int i = 1; i < THREADS; i++) {
                Thread helper = new Thread(this::copyPieces, "platter-piece");
                helper.setDaemon(true);
                helper.start();
                helpers.add(helper);
            }
            copyPieces();
        } finally {
            helpers.forEach(ParallelCopy::join);
        }
        if (failure instanceof IOException e) {
            throw e;
        } else if (failure instanceof RuntimeException e) {
            throw e;
        } else if (failure instanceof Error e) {
            throw e;
        }
    }

    private void copyPieces() {
        for (long at = claim(); at < end; at = claim()) {
            try {
                long length = Math.min(PIECE_BYTES, end - at);
                skipTo(at + new FileCopy(source, target).copyData(at, length, end - at));
            } catch (IOException | RuntimeException | Error e) {
                fail(at, e);
            }
        }
    }

    private synchronized long claim() {
        long at = failure == null ? next : end;
        next = at + Math.min(PIECE_BYTES, end - at);
        return at;
    }

    /** Leaves out the pieces that a hole covers. */
    private synchronized void skipTo(long offset) {
        next = Math.max(next, offset);
    }

    private synchronized void fail(long at, Throwable cause) {
        if (at < failedAt) {
            failedAt = at;
            failure = cause;
        }
    }

    private static void join(Thread helper) {
        boolean interrupted = false;
        while (helper.isAlive()) {
            try {
                helper.join();
            } catch (InterruptedException e) {
                interrupted = true;
                // It may be waiting for a server.
                helper.interrupt();
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
