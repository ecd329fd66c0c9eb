package org.platterfs.spi.fs;

import java.io.IOException;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;
import org.platterfs.api.Fault;
import org.platterfs.api.FormatRequest;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.platterfs.spi.Driver;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.Recognition;

/** A service that opens filesystems: those on a device that it recognises, or those at a location. */
@ConsumerType
public interface FilesystemDriver extends Driver {
    /**
     * Looks at a few sectors, and returns null unless the device has this format. It recognises a format even if it will
     * refuse to open it. The device may have any size, even none. Lock: shared, on a thread of the core's.
     */
    default @Nullable Recognition probe(Device device) throws IOException {
        return null;
    }

    /** Opens the filesystem on a device. It reads as little as it can. Lock: exclusive. */
    default Filesystem open(Device device, FilesystemContext context) throws IOException {
        throw new VfsException(Fault.INVALID, name() + " is not kept on a device");
    }

    /** Returns whether it takes a location instead of a device, as {@code mount -t memory none} does. */
    default boolean takesLocation() {
        return false;
    }

    /** Returns the URL schemes of the locations that are its own without being asked for by name, such as {@code nfs}. */
    default Set<String> schemes() {
        return Set.of();
    }

    /**
     * Opens the filesystem at a location. Lock: exclusive.
     *
     * @param location a URL; or the absolute name of a directory of the host, if the user named one; or the user's word
     */
    default Filesystem open(String location, FilesystemContext context) throws IOException {
        throw new VfsException(Fault.INVALID, name() + " needs a device");
    }

    /**
     * Makes an empty filesystem of a type that it {@link #creates}, on the whole device. Its first and last MiB are
     * zeros, and the rest may hold any old bytes. Lock: exclusive.
     */
    default void format(Device device, FormatRequest request, DriverContext context) throws IOException {
        throw new VfsException(Fault.INVALID, name() + " cannot make filesystems");
    }

    /**
     * Returns a device size in bytes on which {@link #format} makes a filesystem that the request's content fits in; 0 for a
     * format whose file grows as needed.
     */
    default long sizeFor(FormatRequest request) throws IOException {
        throw new VfsException(Fault.INVALID, name() + " cannot make filesystems");
    }
}
