package org.platterfs.launcher;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.felix.framework.Felix;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.FrameworkWiring;
import org.platterfs.api.Vfs;

/** A running OSGi framework, into which features are started as they are needed. */
final class Container implements Closeable {
    /** After this long a driver counts as hung. Whatever it has not committed by then is rolled back at the next open. */
    private static final long STOP_MILLIS = 10_000;

    private final Catalog catalog;
    private final ScratchFolder cache;
    private final Felix felix;
    private final Set<String> installed = new HashSet<>();
    private boolean closed;

    /** @param cache the framework's storage, which is deleted when the container closes */
    Container(Catalog catalog, Map<String, String> properties, ScratchFolder cache) throws IOException {
        this.catalog = catalog;
        this.cache = cache;
        Map<String, Object> settings = new HashMap<>(properties);
        settings.put(Constants.FRAMEWORK_STORAGE, cache.path().toString());
        settings.put(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, catalog.exports());
        settings.put("felix.cache.locking", "false");
        // The resolver's own threads would outlive the framework by a minute.
        settings.put("felix.resolver.parallelism", "1");
        settings.put("felix.service.urlhandlers", "false");
        // Felix and SCR log to standard output, which holds results alone.
        settings.putIfAbsent("felix.log.level", "0");
        settings.putIfAbsent("ds.log.enabled", "false");
        felix = new Felix(settings);
        try {
            felix.start();
        } catch (BundleException e) {
            cache.close();
            throw new IOException("cannot start the framework: " + e.getMessage(), e);
        }
        discardBundleIds();
    }

    /**
     * Felix truncates and rewrites one file for every bundle, which makes ext4 write it out each time. Only a framework that
     * starts from an old cache reads it.
     */
    private void discardBundleIds() {
        Path discard = Path.of("/dev/null");
        Path ids = felix.getDataFile("bundle.id").toPath();
        try {
            if (Files.isWritable(discard)) {
                Files.deleteIfExists(ids);
                Files.createSymbolicLink(ids, discard);
            }
        } catch (IOException | UnsupportedOperationException onlySlower) {
            // Felix makes the file again.
        }
    }

    BundleContext context() {
        return felix.getBundleContext();
    }

    /** Installs and starts those bundles of the features that are not there yet. */
    void start(Set<String> features) throws IOException {
        List<Bundle> toStart = new ArrayList<>();
        try {
            for (Catalog.Entry entry : catalog.entries()) {
                if (features.contains(entry.feature()) && installed.add(entry.file())) {
                    Bundle bundle = catalog.install(entry, context());
                    if (entry.start()
                            && bundle.adapt(BundleRevision.class).getTypes() != BundleRevision.TYPE_FRAGMENT) {
                        toStart.add(bundle);
                    }
                }
            }
            // One resolution of all is much quicker than one for each.
            felix.adapt(FrameworkWiring.class).resolveBundles(toStart);
            for (Bundle bundle : toStart) {
                bundle.start(Bundle.START_TRANSIENT);
            }
        } catch (BundleException e) {
            throw new IOException("cannot start a bundle: " + e.getMessage(), e);
        }
    }

    /** Returns the service of a type that has a property. */
    <S> S service(Class<S> type, String property, String value) throws IOException {
        try {
            for (ServiceReference<S> reference :
                    context().getServiceReferences(type, "(" + property + "=" + value + ")")) {
                S service = context().getService(reference);
                if (service != null) {
                    return service;
                }
            }
        } catch (InvalidSyntaxException e) {
            throw new IllegalArgumentException(e);
        }
        throw new IOException("the service with " + property + "=" + value + " did not start");
    }

    @Override
    public synchronized void close() throws IOException {
        if (closed) {
            return;
        }
        closed = true;
        FutureTask<Boolean> stopping = new FutureTask<>(this::stop);
        Thread stopper = new Thread(stopping, "platter-stop");
        stopper.setDaemon(true);
        boolean interrupted = Thread.interrupted();
        try {
            stopper.start();
            stopper.join(STOP_MILLIS);
            stopping.get(0, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            interrupted = true;
        } catch (TimeoutException e) {
            throw new IOException("gave up on a driver that does not stop", e);
        } catch (ExecutionException e) {
            throw new IOException("cannot stop the framework", e);
        } finally {
            cache.close();
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Stops the core first, so that it commits and unmounts while it still has every driver. */
    private boolean stop() throws BundleException, InterruptedException {
        if (felix.getState() == Bundle.ACTIVE) {
            ServiceReference<Vfs> core = context().getServiceReference(Vfs.class);
            if (core != null) {
                core.getBundle().stop(Bundle.STOP_TRANSIENT);
            }
            felix.stop();
        }
        felix.waitForStop(0);
        return true;
    }
}
