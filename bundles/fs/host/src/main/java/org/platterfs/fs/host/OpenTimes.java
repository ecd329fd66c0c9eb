package org.platterfs.fs.host;

import java.io.FileDescriptor;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import java.nio.channels.FileChannel;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's own {@code futimens}, where {@code java.io}, {@code sun.nio.ch} and {@code sun.nio.fs} are open to us. Its public
 * way to set times goes by name, and takes four system calls.
 */
record OpenTimes(Field descriptor, Field number, Method futimens) {
    /** Null where the JVM does not allow it. */
    static final @Nullable OpenTimes CALL = find();

    /** The JDK passes nanoseconds in a long, and splits a negative number of them wrongly. */
    private static final long MAX_SECONDS = TimeUnit.NANOSECONDS.toSeconds(Long.MAX_VALUE) - 1;

    private static @Nullable OpenTimes find() {
        try {
            return new OpenTimes(
                    opened(Class.forName("sun.nio.ch.FileChannelImpl", false, null)
                            .getDeclaredField("fd")),
                    opened(FileDescriptor.class.getDeclaredField("fd")),
                    opened(Class.forName("sun.nio.fs.UnixNativeDispatcher", false, null)
                            .getDeclaredMethod("futimens", int.class, long.class, long.class)));
        } catch (ReflectiveOperationException | InaccessibleObjectException closed) {
            return null;
        }
    }

    private static <T extends AccessibleObject> T opened(T member) {
        member.setAccessible(true);
        return member;
    }

    /** Sets the times of a file that no other thread can close, and returns false if it has to be done by name. */
    boolean set(FileChannel file, Instant accessed, Instant modified) {
        if (!fits(accessed) || !fits(modified)) {
            return false;
        }
        try {
            futimens.invoke(null, number.getInt(descriptor.get(file)), nanos(accessed), nanos(modified));
            return true;
        } catch (ReflectiveOperationException | IllegalArgumentException refused) {
            return false;
        }
    }

    private static boolean fits(Instant time) {
        return time.getEpochSecond() >= 0 && time.getEpochSecond() <= MAX_SECONDS;
    }

    private static long nanos(Instant time) {
        return TimeUnit.SECONDS.toNanos(time.getEpochSecond()) + time.getNano();
    }
}
