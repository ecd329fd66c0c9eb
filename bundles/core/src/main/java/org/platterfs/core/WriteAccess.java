package org.platterfs.core;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.Filesystem;

/** Whether a filesystem is open for writing, and the way there. It changes under the exclusive lock. */
final class WriteAccess {
    private final MountedFilesystem filesystem;
    private volatile boolean granted;

    /** Why the driver would not write. It is not asked again until the drivers change. */
    private @Nullable String refusal;

    private long refusedInGeneration;

    WriteAccess(MountedFilesystem filesystem) {
        this.filesystem = filesystem;
    }

    boolean isGranted() {
        return granted;
    }

    /** Says how the filesystem is to be opened for the first time. */
    void startAs(boolean writable) {
        granted = writable;
    }

    /** Opens the filesystem for writing, and all below it, or says why that cannot be. */
    void acquire() throws IOException {
        if (granted) {
            filesystem.ensureOpen();
        }
        if (!granted && (refusal == null || refusedInGeneration != driverGeneration())) {
            refusal = null;
            reopenForWriting();
        }
        if (!granted) {
            throw new VfsException(Fault.READ_ONLY, String.valueOf(refusal));
        }
    }

    private void reopenForWriting() throws IOException {
        Volume volume = writtenVolume();
        if (volume != null) {
            requireSoleUser(volume);
            volume.makeWritable();
        }
        filesystem.domain.suspend(binding -> binding == filesystem);
        granted = true;
        try {
            filesystem.ensureOpen();
        } catch (IOException e) {
            granted = false;
            throw e;
        }
    }

    private void requireSoleUser(Volume volume) throws VfsException {
        filesystem.domain.retireUnused();
        for (Binding other : filesystem.domain.bindings) {
            if (other != filesystem && other instanceof MountedFilesystem mounted && mounted.overlaps(volume)) {
                throw new VfsException(Fault.BUSY, mounted.spec.source() + " is mounted in another way as well");
            }
        }
    }

    /** Returns whether the driver is to open it for writing, which the devices below may no longer allow. */
    boolean beforeOpening() {
        Volume volume = writtenVolume();
        granted = granted && (volume == null || volume.whyReadOnly() == null);
        return granted;
    }

    /** Has the filesystem opened again for reading, if its driver will not write it. */
    void checkAgainst(Filesystem opened) throws Binding.Reopen {
        String why = granted ? opened.whyReadOnly() : null;
        if (why != null) {
            String type = filesystem.spec.type();
            granted = false;
            refusal = why.startsWith(type) ? why : type + ": " + why;
            refusedInGeneration = driverGeneration();
            throw new Binding.Reopen(why);
        }
    }

    /** Returns the volume that the changes reach, if they reach one. */
    private @Nullable Volume writtenVolume() {
        return filesystem.isSnapshot() ? null : filesystem.volume;
    }

    private long driverGeneration() {
        return filesystem.domain.core.drivers.generation();
    }
}
