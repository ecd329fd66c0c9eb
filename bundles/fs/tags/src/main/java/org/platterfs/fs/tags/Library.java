package org.platterfs.fs.tags;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.WatchKey;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.VfsException;
import org.platterfs.spi.DriverContext;

/** The files below the directory, in an index that follows their changes. */
final class Library implements Closeable {
    /** Without inotify the tree is read again once the index is this old, or five times as old as reading it took. */
    private static final long MAX_AGE_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** Tags that were made as folders, or lost their last file here, and that no file has. */
    final Set<String> unusedTags;

    private final Path root;
    private final DriverContext context;
    private final Index index = new Index();
    private final Map<Path, WatchKey> watched = new HashMap<>();
    private @Nullable Changes changes;
    private long staleAtNanos;

    interface Question<T> {
        @Nullable
        T of(Index index);
    }

    Library(Path root, Set<String> unusedTags, DriverContext context) throws IOException {
        this.root = root;
        this.unusedTags = unusedTags;
        this.context = context;
        try {
            changes = System.getProperty("os.name").equals("Linux") ? new Changes() : null;
        } catch (IOException e) {
            stopWatching(e);
        }
        readAll();
    }

    /** Answers from the index, having brought it up to date. */
    synchronized <T> @Nullable T ask(Question<T> question) throws IOException {
        Map<Path, Boolean> changed = Map.of();
        try {
            changed = changes == null ? changed : changes.take();
        } catch (IOException e) {
            stopWatching(e);
        }
        if (changes == null && System.nanoTime() - staleAtNanos > 0) {
            readAll();
        }
        // All that went is dropped before anything is read, since a directory that moved must not keep its old watch.
        changed.forEach((path, deeply) -> {
            if (deeply) {
                forget(path);
            }
        });
        for (Map.Entry<Path, Boolean> change : changed.entrySet()) {
            if (change.getValue() || !Files.isDirectory(change.getKey(), LinkOption.NOFOLLOW_LINKS)) {
                read(change.getKey());
            }
        }
        return question.of(index);
    }

    private void forget(Path path) {
        index.remove(path);
        if (watched.containsKey(path)) {
            watched.entrySet().stream()
                    .filter(entry -> entry.getKey().startsWith(path))
                    .forEach(entry -> entry.getValue().cancel());
            watched.keySet().removeIf(directory -> directory.startsWith(path));
        }
    }

    /** Changes a file's tags. */
    synchronized void retag(Path file, Collection<String> removed, Collection<String> added) throws IOException {
        TagAttribute.edit(file, removed, added);
        unusedTags.addAll(removed);
        read(file);
    }

    synchronized void reread(Path file) throws IOException {
        read(file);
    }

    private void readAll() throws IOException {
        long start = System.nanoTime();
        index.remove(root);
        read(root);
        staleAtNanos = System.nanoTime() + Math.max(MAX_AGE_NANOS, 5 * (System.nanoTime() - start));
    }

    /** Reads a file or a tree into the index. Links are not followed. */
    private void read(Path start) throws IOException {
        Files.walkFileTree(start, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes)
                    throws IOException {
                try {
                    if (changes != null) {
                        watched.put(directory, changes.watch(directory));
                    }
                } catch (NoSuchFileException e) {
                    return FileVisitResult.SKIP_SUBTREE;
                } catch (IOException e) {
                    stopWatching(e);
                }
                return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                try {
                    if (attributes.isRegularFile() && !survivesAsText(file)) {
                        context.warn(
                                root.relativize(file) + " is left out: its path is not text in the locale's encoding");
                    } else if (attributes.isRegularFile()) {
                        index.put(new Index.Item(root, file, TagAttribute.read(file)));
                    }
                    return FileVisitResult.CONTINUE;
                } catch (IOException e) {
                    return visitFileFailed(file, e);
                }
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException failure) {
                index.remove(file);
                if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
                    context.warn(root.relativize(file) + " is left out: " + VfsException.reason(failure));
                }
                return FileVisitResult.CONTINUE;
            }
        });
    }

    /** Files are indexed and opened by the text of their paths. If that loses bytes, it stands for another file. */
    private static boolean survivesAsText(Path file) {
        try {
            return Path.of(file.toString()).equals(file);
        } catch (InvalidPathException e) {
            return false;
        }
    }

    private void stopWatching(IOException cause) throws IOException {
        context.warn("changes by other programs will show late: " + VfsException.reason(cause));
        close();
        staleAtNanos = System.nanoTime() - 1;
    }

    @Override
    public synchronized void close() throws IOException {
        Changes old = changes;
        changes = null;
        if (old != null) {
            old.close();
        }
    }
}
