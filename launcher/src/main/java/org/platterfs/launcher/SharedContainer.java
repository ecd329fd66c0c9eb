package org.platterfs.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.spi.FileSystemProvider;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The framework behind a program's open file systems. It starts with the first and stops with the last. */
final class SharedContainer {
    private @Nullable Running running;
    private int users;

    private record Running(Container container, FileSystemProvider provider, Thread hook) {}

    /** Returns the provider inside the framework, which runs until a matching {@link #release}. */
    synchronized FileSystemProvider acquire() throws IOException {
        if (running == null) {
            running = startAsDaemon();
        }
        users++;
        return running.provider();
    }

    /** Returns the provider if any file system is open. */
    synchronized @Nullable FileSystemProvider current() {
        return running == null ? null : running.provider();
    }

    synchronized void release() {
        if (--users == 0 && running != null) {
            Running last = running;
            running = null;
            try {
                Runtime.getRuntime().removeShutdownHook(last.hook());
            } catch (IllegalStateException shuttingDown) {
                return;
            }
            stop(last.container());
        }
    }

    /** Threads inherit from their maker, so none of the framework's keeps a program alive that forgets to close. */
    private static Running startAsDaemon() throws IOException {
        CompletableFuture<Running> started = new CompletableFuture<>();
        Thread starter = new Thread(
                () -> {
                    try {
                        started.complete(start());
                    } catch (IOException | RuntimeException | Error e) {
                        started.completeExceptionally(e);
                    }
                },
                "platter-start");
        starter.setDaemon(true);
        starter.start();
        try {
            return started.join();
        } catch (CompletionException e) {
            throw new IOException(
                    "Platter did not start: " + requireNonNull(e.getCause()).getMessage(), e.getCause());
        }
    }

    private static Running start() throws IOException {
        Catalog catalog = Catalog.embedded();
        Container container = new Container(catalog, Map.of(), ScratchFolder.create());
        try {
            container.start(catalog.features());
            FileSystemProvider provider =
                    container.service(FileSystemProvider.class, "scheme", PlatterFileSystemProvider.SCHEME);
            Thread hook = new Thread(() -> stop(container), "platter-exit");
            Runtime.getRuntime().addShutdownHook(hook);
            return new Running(container, provider, hook);
        } catch (IOException | RuntimeException e) {
            stop(container);
            throw e;
        }
    }

    private static void stop(Container container) {
        try {
            container.close();
        } catch (IOException e) {
            LoggerFactory.getLogger(SharedContainer.class).warn("Platter did not stop cleanly", e);
        }
    }
}
