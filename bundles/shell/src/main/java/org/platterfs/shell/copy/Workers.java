package org.platterfs.shell.copy;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Runs a copy's tasks on several threads, with a short queue. The first task to throw ends the copy. */
final class Workers implements AutoCloseable {
    private static final int THREADS =
            Math.max(2, Math.min(8, Runtime.getRuntime().availableProcessors()));
    private static final int SLOTS = 3 * THREADS;

    private static final long GRACE_MILLIS = 500;
    private static final ThreadLocal<ByteBuffer> ROOM =
            ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(SmallFile.MAX_BYTES + 1));

    private final Progress progress;
    private final Semaphore slots = new Semaphore(SLOTS);
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private final List<Thread> threads = new CopyOnWriteArrayList<>();
    private final ExecutorService pool = Executors.newFixedThreadPool(THREADS, task -> {
        Thread thread = new Thread(task, "platter-copy");
        thread.setDaemon(true);
        threads.add(thread);
        return thread;
    });

    interface Task {
        /** @param room the thread's own, for {@link SmallFile#read} */
        void run(ByteBuffer room) throws IOException;
    }

    Workers(Progress progress) {
        this.progress = progress;
    }

    boolean hasIdleThread() {
        return SLOTS - slots.availablePermits() < THREADS;
    }

    void submit(Task task) throws IOException {
        acquire(1);
        pool.execute(() -> {
            try {
                progress.check();
                task.run(ROOM.get());
            } catch (IOException | RuntimeException | Error e) {
                failure.compareAndSet(null, e);
                progress.cancel();
            } finally {
                slots.release();
            }
        });
    }

    /** Waits for every task. */
    void finish() throws IOException {
        acquire(SLOTS);
        slots.release(SLOTS);
    }

    private void acquire(int count) throws IOException {
        try {
            slots.acquire(count);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
        Throwable first = failure.get();
        if (first != null) {
            slots.release(count);
            rethrow(first);
        }
    }

    /** Throws what another thread caught, if anything. */
    static void rethrow(@Nullable Throwable thrown) throws IOException {
        if (thrown instanceof IOException e) {
            throw e;
        } else if (thrown instanceof RuntimeException e) {
            throw e;
        } else if (thrown instanceof Error e) {
            throw e;
        }
    }

    /** Cancels what is still running, and lets it remove its half-written files. */
    @Override
    public void close() {
        if (slots.availablePermits() < SLOTS) {
            progress.cancel();
        }
        pool.shutdown();
        if (Thread.interrupted()) {
            interruptLaggards();
            Thread.currentThread().interrupt();
        }
        slots.acquireUninterruptibly(SLOTS);
    }

    /** A thread that does not end by itself in a moment is waiting for a server. */
    private void interruptLaggards() {
        try {
            if (pool.awaitTermination(GRACE_MILLIS, TimeUnit.MILLISECONDS)) {
                return;
            }
        } catch (InterruptedException again) {
            // The user will not wait even that long.
        }
        threads.forEach(Thread::interrupt);
    }
}
