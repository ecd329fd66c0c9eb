package org.platterfs.shell.copy;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.FileType;
import org.platterfs.api.VfsPath;
import org.platterfs.shell.walk.TreeWalk;
import org.platterfs.shell.walk.Visit;

/**
 * Walks a tree on a second thread, which reads attributes and small files while the caller's thread writes. An image must be
 * written in the walk's order, so that the same tree gives the same bytes. The first failure in that order ends the copy.
 */
final class ReadAhead implements TreeWalk.Visitor {
    private static final int BATCHES = 4;
    private static final int BATCH_BYTES = 4 * SmallFile.MAX_BYTES;
    private static final int BATCH_STEPS = 128;

    private final FileCopier files;
    private final boolean targetIsNew;
    private final boolean readsXattrs;
    private final BlockingQueue<Batch> full = new LinkedBlockingQueue<>();
    private final BlockingQueue<Batch> empty = new LinkedBlockingQueue<>();

    /** The directories that the writer is in. Each stays open from the reader's entering it to the writer's leaving it. */
    private final Deque<Visit> entered = new ArrayDeque<>();

    private Batch filling = new Batch();
    private int batches = 1;
    private volatile boolean stopped;

    private record Step(
            Visit file,
            boolean directory,
            boolean leaves,
            @Nullable ByteBuffer content) {}

    private static final class Batch {
        final ByteBuffer room = ByteBuffer.allocateDirect(BATCH_BYTES);
        final Deque<Step> steps = new ArrayDeque<>();
        boolean last;

        @Nullable
        Throwable failure;
    }

    ReadAhead(FileCopier files, boolean targetIsNew, boolean readsXattrs) {
        this.files = files;
        this.targetIsNew = targetIsNew;
        this.readsXattrs = readsXattrs;
    }

    void copy(TreeWalk walk, VfsPath source, TreeCopy writer) throws IOException {
        Thread reader = new Thread(() -> read(walk, source), "platter-read-ahead");
        reader.setDaemon(true);
        reader.start();
        Batch batch = null;
        try {
            do {
                if (batch != null) {
                    empty.add(batch);
                    batch = null;
                }
                batch = full.take();
                write(batch, writer);
            } while (!batch.last);
            Workers.rethrow(batch.failure);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        } finally {
            stop(reader, batch);
        }
    }

    private void write(Batch batch, TreeCopy writer) throws IOException {
        for (Step step = batch.steps.poll(); step != null; step = batch.steps.poll()) {
            if (step.leaves()) {
                writer.leave(step.file());
                entered.pop().release();
            } else if (step.directory()) {
                entered.push(step.file());
                writer.visit(step.file());
            } else {
                writer.copy(step.file(), step.content());
            }
        }
    }

    /** Waits for the reader to end, and closes the directories that it opened and the writer never left. */
    private void stop(Thread reader, @Nullable Batch current) throws IOException {
        stopped = true;
        boolean interrupted = false;
        Batch batch = current;
        while (true) {
            if (batch != null) {
                batch.steps.stream()
                        .filter(step -> step.directory() && !step.leaves())
                        .forEach(step -> entered.push(step.file()));
                batch.steps.clear();
                if (batch.last) {
                    break;
                }
                empty.add(batch);
            }
            try {
                batch = full.take();
            } catch (InterruptedException e) {
                interrupted = true;
                // It may be waiting for a server.
                reader.interrupt();
                batch = null;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        while (!entered.isEmpty()) {
            entered.pop().release();
        }
    }

    private void read(TreeWalk walk, VfsPath source) {
        try {
            walk.walk(source, this);
        } catch (IOException | RuntimeException | Error e) {
            filling.failure = e;
        } finally {
            filling.last = true;
            full.add(filling);
        }
    }

    @Override
    public boolean visit(Visit file) throws IOException {
        makeRoom();
        boolean directory = file.type() == FileType.DIRECTORY;
        // The visit keeps it for the writer.
        file.stat();
        ByteBuffer content = directory ? null : files.preload(file, targetIsNew, filling.room);
        if (readsXattrs) {
            file.xattrNames();
        }
        if (directory) {
            file.retain();
        }
        filling.steps.add(new Step(file, directory, false, content));
        return true;
    }

    @Override
    public void leave(Visit directory) throws IOException {
        makeRoom();
        filling.steps.add(new Step(directory, true, true, null));
    }

    private void makeRoom() throws InterruptedIOException {
        if (stopped) {
            throw new InterruptedIOException();
        } else if (filling.steps.size() < BATCH_STEPS && filling.room.remaining() > SmallFile.MAX_BYTES) {
            return;
        }
        try {
            Batch next = empty.isEmpty() && batches++ < BATCHES ? new Batch() : empty.take();
            next.room.clear();
            full.add(filling);
            filling = next;
        } catch (InterruptedException e) {
            throw new InterruptedIOException();
        }
    }
}
