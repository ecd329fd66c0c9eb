package org.platterfs.fs.host;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.VfsException;

/** The extended attributes of a host file. The JDK reaches only those in the {@code user} namespace. */
final class HostXattrs {
    private static final String PREFIX = "user.";
    /** With this much free, the disk has room for any attribute. */
    private static final long AMPLE_BYTES = 1 << 20;

    private final Path path;
    private final @Nullable UserDefinedFileAttributeView view;

    HostXattrs(Path path, FileType type) {
        this.path = path;
        // Linux allows user attributes on nothing else, and the JDK would open a pipe to find that out.
        boolean possible = type == FileType.FILE || type == FileType.DIRECTORY;
        view = possible
                ? Files.getFileAttributeView(path, UserDefinedFileAttributeView.class, LinkOption.NOFOLLOW_LINKS)
                : null;
    }

    List<String> list() throws IOException {
        try {
            return view == null
                    ? List.of()
                    : view.list().stream().map(name -> PREFIX + name).toList();
        } catch (IOException e) {
            IOException cause = HostErrors.translate(e);
            if (cause instanceof VfsException known && known.fault() == Fault.NOT_KEPT) {
                return List.of();
            }
            throw cause;
        }
    }

    byte @Nullable [] get(String name) throws IOException {
        if (view == null || !list().contains(name)) {
            return null;
        }
        String bare = name.substring(PREFIX.length());
        ByteBuffer value = ByteBuffer.allocate(view.size(bare));
        return Arrays.copyOf(value.array(), value.capacity() == 0 ? 0 : view.read(bare, value));
    }

    void set(String name, byte @Nullable [] value) throws IOException {
        if (view == null || !name.startsWith(PREFIX)) {
            throw new VfsException(
                    Fault.NOT_KEPT, "on the host only files and directories have extended attributes, and only user.*");
        }
        try {
            if (value != null) {
                view.write(name.substring(PREFIX.length()), ByteBuffer.wrap(value));
            } else if (list().contains(name)) {
                view.delete(name.substring(PREFIX.length()));
            }
        } catch (IOException e) {
            IOException cause = HostErrors.translate(e);
            // ext4 and Btrfs say that the disk is full when it is only the file that has no more room for attributes.
            boolean fileIsFull = cause instanceof VfsException known
                    && known.fault() == Fault.NO_SPACE
                    && Files.getFileStore(path).getUsableSpace() > AMPLE_BYTES;
            throw fileIsFull ? new VfsException(Fault.TOO_LARGE, "the file has no room for " + name) : cause;
        }
    }
}
