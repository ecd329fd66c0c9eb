package org.platterfs.shell.copy;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.LinkOption;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.NewNode;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsPath;
import org.platterfs.shell.Invocation;
import org.platterfs.shell.text.Columns;
import org.platterfs.shell.walk.Problems;
import org.platterfs.shell.walk.TreeWalk;
import org.platterfs.shell.walk.Visit;

/** Makes the directories as the walk comes to them, and hands their files to the workers, if there are any. */
final class TreeCopy implements TreeWalk.Visitor {
    private static final int MAX_BATCH = 64;

    private final Invocation call;
    private final CopyPolicy policy;
    private final Metadata metadata;
    private final FileCopier files;
    private final Problems problems;
    private final @Nullable Workers workers;
    private Folder current;
    private @Nullable Stat top;
    private List<Visit> batch = new ArrayList<>();

    TreeCopy(
            Invocation call,
            CopyPolicy policy,
            Metadata metadata,
            FileCopier files,
            Problems problems,
            @Nullable Workers workers,
            Folder outside) {
        this.call = call;
        this.policy = policy;
        this.metadata = metadata;
        this.files = files;
        this.problems = problems;
        this.workers = workers;
        current = outside;
    }

    @Override
    public boolean visit(Visit file) throws IOException {
        if (file.type() == FileType.DIRECTORY) {
            submitBatch();
            enter(file);
        } else if (workers == null || file.depth() == 0) {
            copy(file, null);
        } else {
            batch.add(file);
            if (batch.size() == MAX_BATCH || workers.hasIdleThread()) {
                submitBatch();
            }
        }
        return true;
    }

    /** Copies a file that is no directory, on this thread. */
    void copy(Visit file, @Nullable ByteBuffer content) throws IOException {
        files.copy(file, current, content);
    }

    private void enter(Visit directory) throws IOException {
        if (top != null && directory.stat().isSameFile(top)) {
            throw new FileSystemException(directory.toString(), null, "cannot copy a directory into itself");
        }
        VfsPath target = current.pathOf(directory);
        Stat existing = current.fresh ? null : target.statIfExists(LinkOption.NOFOLLOW_LINKS);
        if (existing == null) {
            try {
                target.create(NewNode.directory(metadata.initialMode(directory.stat())));
            } catch (FileAlreadyExistsException e) {
                current.refuseCollision(directory, target.stat(LinkOption.NOFOLLOW_LINKS));
                throw e;
            }
        } else if (!existing.isDirectory()) {
            throw new FileSystemException(
                    target.toString(),
                    null,
                    "cannot overwrite a " + Columns.word(existing.type()) + " with the directory " + directory);
        } else if (directory.depth() > 0) {
            current.refuseCollision(directory, existing);
        }
        current.noteWritten(target);
        current = new Folder(current, directory, target.openDirectory(LinkOption.NOFOLLOW_LINKS), existing == null);
        // Its extended attributes are read last.
        directory.retain();
        if (top == null) {
            top = current.path().stat();
        }
        if (policy.verbose() && existing == null) {
            call.println(call.show("'" + directory + "' -> '" + current.lastingPath + "'"));
        }
    }

    @Override
    public void leave(Visit directory) throws IOException {
        submitBatch();
        Folder done = current;
        current = requireNonNull(done.parent);
        release(done);
    }

    private void submitBatch() throws IOException {
        if (workers == null || batch.isEmpty()) {
            return;
        }
        Folder folder = current;
        List<Visit> work = batch;
        batch = new ArrayList<>();
        folder.retain();
        workers.submit(room -> {
            for (Visit file : work) {
                try {
                    files.copy(file, folder, files.preload(file, folder.fresh, room.clear()));
                } catch (IOException e) {
                    problems.report(e);
                }
            }
            release(folder);
        });
    }

    /** A directory gets its mode and times once nothing more is written in or below it. */
    private void release(Folder released) throws IOException {
        for (Folder folder = released;
                folder != null && folder.source != null && folder.release();
                folder = folder.parent) {
            try {
                finish(folder.source, folder);
            } catch (IOException e) {
                problems.report(e);
            }
            folder.close();
            folder.source.release();
        }
    }

    private void finish(Visit source, Folder folder) throws IOException {
        VfsPath target = folder.path();
        int denied = ~source.stat().mode() & 0700;
        if (folder.fresh
                && denied != 0
                && !policy.keeps(CopyPolicy.Kept.MODE)
                && folder.features.contains(Feature.MODES)) {
            target.setAttributes(AttributeChange.NONE.withMode(target.stat().mode() & ~denied));
        }
        metadata.apply(source, source.stat(), folder, new Metadata.Target(target, null, null));
    }
}
