package org.platterfs.fs.host;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Set;
import org.platterfs.api.AttributeChange;

/** Makes a file of the host with as few system calls as the JDK allows. */
final class NewHostFile {
    private static final PosixFilePermission[] PERMISSIONS = PosixFilePermission.values();
    private static final Set<OpenOption> CREATE = Set.of(StandardOpenOption.WRITE, StandardOpenOption.CREATE_NEW);

    private static volatile Initial lastUsed = Initial.of(0644);

    private NewHostFile() {}

    private record Initial(int mode, FileAttribute<?>[] attributes) {
        static Initial of(int mode) {
            Set<PosixFilePermission> set = EnumSet.noneOf(PosixFilePermission.class);
            for (int bit = 0; bit < PERMISSIONS.length; bit++) {
                if ((mode & 0400 >> bit) != 0) {
                    set.add(PERMISSIONS[bit]);
                }
            }
            return new Initial(
                    mode,
                    HostStatus.UNIX
                            ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(set)}
                            : new FileAttribute<?>[0]);
        }
    }

    /** Returns a mode in the form in which the JDK creates a file with it. */
    static FileAttribute<?>[] permissions(int mode) {
        Initial known = lastUsed;
        if (known.mode() != mode) {
            known = Initial.of(mode);
            lastUsed = known;
        }
        return known.attributes();
    }

    /** Creates and fills a file, unless it is to have another change than both of its times. */
    static boolean create(Path path, int mode, ByteBuffer content, AttributeChange change) throws IOException {
        Instant modified = change.modified();
        Instant accessed = change.accessed();
        if (change.mode() != null
                || change.uid() != null
                || change.gid() != null
                || (modified == null) != (accessed == null)
                || Thread.currentThread().isInterrupted()) {
            return false;
        }
        FileChannel file = HostErrors.translating(() -> FileChannel.open(path, CREATE, permissions(mode)));
        try (file) {
            while (content.hasRemaining()) {
                file.write(content);
            }
            OpenTimes times = OpenTimes.CALL;
            if (modified != null && accessed != null && (times == null || !times.set(file, accessed, modified))) {
                setTimes(path, modified, accessed);
            }
        } catch (IOException e) {
            try {
                Files.deleteIfExists(path);
            } catch (IOException left) {
                e.addSuppressed(left);
            }
            throw HostErrors.translate(e);
        }
        return true;
    }

    static void setTimes(Path path, Instant modified, Instant accessed) throws IOException {
        Files.getFileAttributeView(path, BasicFileAttributeView.class, LinkOption.NOFOLLOW_LINKS)
                .setTimes(FileTime.from(modified), FileTime.from(accessed), null);
    }
}
