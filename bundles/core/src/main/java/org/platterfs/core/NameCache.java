package org.platterfs.core;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.platterfs.core.store.Expendable;
import org.platterfs.spi.fs.Node;

/** What names were found to stand for, those that are absent too. It is also what keeps unused vnodes in memory. */
final class NameCache {
    private static final int MAX_NAMES = 32_768;
    private static final int LATEST_NAMES = 1024;

    private final Expendable<Cache<Key, Answer>> answers = new Expendable<>(() ->
            Caffeine.newBuilder().maximumSize(MAX_NAMES).executor(Runnable::run).build());

    /**
     * The latest answer for each hash, which costs less to ask or to store than Caffeine's bookkeeping. It needs no lock,
     * since an answer never changes and is checked before it is used.
     */
    private final Expendable<@Nullable Answer[]> latest = new Expendable<>(() -> new Answer[LATEST_NAMES]);

    private record Key(Vnode directory, String name) {
        @Override
        public int hashCode() {
            return hash(directory, name);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Key key && key.directory == directory && key.name.equals(name);
        }
    }

    private record Answer(
            Vnode directory, String name, @Nullable Vnode vnode, long stamp, long sinceNanos) {
        boolean isFor(Vnode inDirectory, String wanted) {
            return directory == inDirectory && name.equals(wanted);
        }

        boolean holds(long lifetime) {
            return stamp == NameCache.stamp(directory)
                    && (lifetime == Long.MAX_VALUE || System.nanoTime() - sinceNanos < lifetime);
        }
    }

    private static int hash(Vnode directory, String name) {
        return directory.hash() * 31 + name.hashCode();
    }

    private static int slot(Vnode directory, String name) {
        return hash(directory, name) & (LATEST_NAMES - 1);
    }

    /** Returns a number that changes whenever an answer from the directory may no longer hold. */
    static long stamp(Vnode directory) {
        return (long) directory.filesystem.generation() << 32 | Integer.toUnsignedLong(directory.version());
    }

    /** Returns the vnode of a name, or null if there is none. An answer from the cache takes no lock. */
    @Nullable
    Vnode lookup(Vnode directory, String name) throws IOException {
        return lookup(directory, name, true);
    }

    /** Returns the vnode of a name if that is among the latest answers, and otherwise null. */
    @Nullable
    Vnode latest(Vnode directory, String name) {
        Answer answer = latest.get()[slot(directory, name)];
        return answer != null
                        && answer.isFor(directory, name)
                        && answer.holds(directory.filesystem.entryLifetimeNanos())
                ? answer.vnode()
                : null;
    }

    /** @param lasting false if the directory is about to change, which will outdate the answer */
    @Nullable
    Vnode lookup(Vnode directory, String name, boolean lasting) throws IOException {
        MountedFilesystem filesystem = directory.filesystem;
        long lifetime = filesystem.entryLifetimeNanos();
        if (lifetime > 0) {
            int slot = slot(directory, name);
            Answer answer = latest.get()[slot];
            boolean asked = answer != null && answer.isFor(directory, name);
            answer = asked ? answer : answers.get().getIfPresent(new Key(directory, name));
            if (answer != null && answer.holds(lifetime)) {
                if (!asked) {
                    latest.get()[slot] = answer;
                }
                return answer.vnode();
            }
        }
        return filesystem.read(() -> {
            long stamp = stamp(directory);
            Node node = directory.directory().lookup(name);
            Vnode vnode = node == null ? null : filesystem.vnodes.intern(node, directory, name);
            put(directory, name, vnode, stamp, lasting);
            return vnode;
        });
    }

    /** @param lasting false to keep the answer only among the latest */
    void put(Vnode directory, String name, @Nullable Vnode vnode, long stamp, boolean lasting) {
        long lifetime = directory.filesystem.entryLifetimeNanos();
        if (lifetime > 0) {
            Answer answer =
                    new Answer(directory, name, vnode, stamp, lifetime == Long.MAX_VALUE ? 0 : System.nanoTime());
            latest.get()[slot(directory, name)] = answer;
            if (lasting) {
                answers.get().put(new Key(directory, name), answer);
            }
        }
    }
}
