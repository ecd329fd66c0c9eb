package org.platterfs.launcher;

import static java.util.Objects.requireNonNullElse;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import org.platterfs.api.VfsException;

/** A private temporary folder. Each framework needs one for its cache, which Felix cannot share between processes. */
record ScratchFolder(Path path) implements Closeable {
    private static final long ENOUGH_BYTES = 32 << 20;

    /** Does not use {@link Files#createTempDirectory}, whose random numbers are slow to start. */
    static ScratchFolder create() throws IOException {
        return createIn(Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath());
    }

    /** Makes one for a few small files: in memory on Linux, unless the user has chosen another place. */
    static ScratchFolder createSmall() throws IOException {
        File memory = new File("/dev/shm");
        try {
            if ("/tmp".equals(System.getProperty("java.io.tmpdir")) && memory.getUsableSpace() > ENOUGH_BYTES) {
                return createIn(memory.toPath());
            }
        } catch (FileSystemException notWritable) {
            // The usual place is only slower.
        }
        return create();
    }

    private static ScratchFolder createIn(Path parent) throws IOException {
        FileAttribute<?>[] ownerOnly =
                parent.getFileSystem().supportedFileAttributeViews().contains("posix")
                        ? new FileAttribute<?>[] {
                            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"))
                        }
                        : new FileAttribute<?>[0];
        while (true) {
            Path path = parent.resolve("platter-" + Long.toHexString(System.nanoTime()));
            try {
                return new ScratchFolder(Files.createDirectory(path, ownerOnly));
            } catch (FileAlreadyExistsException taken) {
                Thread.onSpinWait();
            } catch (IOException e) {
                throw new FileSystemException(
                        parent.toString(),
                        null,
                        "cannot make a temporary folder (see java.io.tmpdir): " + VfsException.reason(e));
            }
        }
    }

    @Override
    public void close() {
        delete(path.toFile());
    }

    private static void delete(File file) {
        if (!file.delete()) {
            for (File child : requireNonNullElse(file.listFiles(), new File[0])) {
                delete(child);
            }
            file.delete();
        }
    }
}
