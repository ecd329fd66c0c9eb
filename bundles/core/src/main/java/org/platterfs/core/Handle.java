package org.platterfs.core;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.OpenFileInfo;

/** Something that a caller holds in a mount, and that keeps it busy. */
abstract class Handle implements Closeable {
    final Place place;

    /** What it is called in messages. */
    final Object path;

    final @Nullable VfsSession session;
    final Roster.Entry<Handle> inMount = new Roster.Entry<>(this);
    final Roster.Entry<Handle> inSession = new Roster.Entry<>(this);

    private final AtomicBoolean closed = new AtomicBoolean();

    Handle(Place place, Object path, @Nullable VfsSession session) {
        this.place = place;
        this.path = path;
        this.session = session;
    }

    /** Lets go of what it holds. It is called once. */
    abstract void release() throws IOException;

    /** Returns how it is listed among the open files, or null if it is not. */
    abstract @Nullable String access();

    OpenFileInfo info(String access) {
        return new OpenFileInfo(place.absolute(), place.mount().target(), clientName(), access, 0, 0);
    }

    final String clientName() {
        return session == null ? "platter" : session.client.name();
    }

    /** Says why it keeps its mount busy. */
    String describe() {
        return place.absolute() + " is open in " + clientName();
    }

    /** Starts to keep the mount busy. If that fails, it is released. */
    final void register() throws IOException {
        try {
            place.mount().add(this);
            if (session != null) {
                session.add(this);
            }
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    final boolean isClosed() {
        return closed.get();
    }

    final void requireOpen() throws IOException {
        if (closed.get()) {
            throw new ClosedChannelException();
        }
        place.mount().requireLive();
    }

    /** Says that its mount was removed by force. */
    void unmounted() throws IOException {}

    @Override
    public final void close() throws IOException {
        if (closed.getAndSet(true)) {
            return;
        }
        try {
            Failures.during(path, this::release);
        } finally {
            if (session != null) {
                session.remove(this);
            }
            if (place.mount().remove(this)) {
                Failures.during(
                        path, () -> place.mount().filesystem.domain.core.mounts.remove(place.mount(), false));
            }
        }
    }
}
