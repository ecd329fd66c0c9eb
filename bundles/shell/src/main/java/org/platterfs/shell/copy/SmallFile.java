package org.platterfs.shell.copy;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.FileType;
import org.platterfs.shell.walk.Visit;

/** Reads a file at once, so that it can be copied with two calls and no open file. */
final class SmallFile {
    static final int MAX_BYTES = 256 * 1024;

    /** No filesystem has smaller blocks, and so no smaller holes. */
    private static final int SECTOR_BYTES = 512;

    private SmallFile() {}

    /**
     * Returns a file's content, for which it takes the next bytes of a buffer that has more than {@link #MAX_BYTES} left. It
     * returns null for a file that has to be copied run by run: one that is large, may have holes, or cannot be read. That
     * copy will salvage what there is, and report the rest.
     */
    static @Nullable ByteBuffer read(Visit file, ByteBuffer room) throws IOException {
        long size = file.stat().size();
        if (file.type() != FileType.FILE || size > MAX_BYTES) {
            return null;
        }
        // The byte more shows whether it is longer than it says.
        ByteBuffer content = room.slice(room.position(), (int) size + 1);
        try {
            file.path().read(content, file.links());
        } catch (IOException reportedByTheOtherWay) {
            return null;
        }
        if (!content.hasRemaining() || hasZeroSector(content.flip())) {
            return null;
        }
        room.position(room.position() + content.limit());
        return content;
    }

    private static boolean hasZeroSector(ByteBuffer content) {
        for (int start = 0; start < content.limit(); start += SECTOR_BYTES) {
            int end = Math.min(content.limit(), start + SECTOR_BYTES);
            int at = start;
            while (at < end && content.get(at) == 0) {
                at++;
            }
            if (at == end) {
                return true;
            }
        }
        return false;
    }
}
