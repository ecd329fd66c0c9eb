package org.platterfs.shell.copy;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Extent;
import org.platterfs.api.OpenFile;
import org.platterfs.api.UnsupportedFeatureException;

/** Copies the bytes of one file, in steps that are short enough for progress and Ctrl-C. */
public final class Content {
    private static final long STEP_BYTES = 32 << 20;
    private static final int SALVAGE_BYTES = 4096;

    private final OpenFile source;
    private final OpenFile target;
    private final Progress progress;
    private long position;

    /** Prepares a copy into a file that is empty, or reads as zeros. */
    public Content(OpenFile source, OpenFile target, Progress progress) {
        this.source = source;
        this.target = target;
        this.progress = progress;
    }

    /** Copies all of it. Holes stay holes. */
    public void copy() throws IOException {
        long step = STEP_BYTES;
        while (true) {
            progress.check();
            long copied = source.copyTo(position, step, target);
            position += copied;
            progress.add(0, copied);
            if (copied < step) {
                return;
            }
            Extent next = source.extentAt(position);
            step = next != null && next.kind() == Extent.Kind.HOLE ? Math.max(next.length(), STEP_BYTES) : STEP_BYTES;
        }
    }

    /** What a damaged source gave: how many bytes were saved and lost, and where the first lost one is. */
    record Salvage(long saved, long lost, long firstLost) {}

    /** After the source has failed, copies all that can still be read. The target ends with that, and has holes for the rest. */
    Salvage salvage() throws IOException {
        ByteBuffer block = ByteBuffer.allocate(SALVAGE_BYTES);
        long size = source.size();
        long lost = 0;
        long firstLost = size;
        while (true) {
            // The step that failed may have written anything.
            target.setSize(Math.min(position, target.size()));
            long end = position + Math.min(STEP_BYTES, size - position);
            while (position < end && read(block, position)) {
                position += target.write(block.flip(), position);
            }
            long kept = position;
            position = kept < end ? nextReadable(block, size) : kept;
            firstLost = position > kept ? Math.min(firstLost, kept) : firstLost;
            lost += position - kept;
            long resumed = position;
            try {
                if (position < size) {
                    copy();
                }
                return new Salvage(size - lost, lost, firstLost);
            } catch (CorruptException | UnsupportedFeatureException moreDamage) {
                // The next round finds it.
            } catch (FileSystemException targetIsFull) {
                target.setSize(kept);
                lost += size - resumed;
                return new Salvage(size - lost, lost, Math.min(firstLost, kept));
            }
        }
    }

    /** Steps grow with the gap, so that a size of exabytes takes a few hundred tries. Halving then finds where the gap ends. */
    private long nextReadable(ByteBuffer block, long size) throws InterruptedIOException {
        long blocks = (size - 1) / SALVAGE_BYTES + 1;
        long first = position / SALVAGE_BYTES;
        long bad = first;
        long good = first + 1;
        while (good < blocks && !read(block, good * SALVAGE_BYTES)) {
            bad = good;
            good = Math.max(bad + 1, Math.min(blocks - 1, bad + (bad - first) / 8));
        }
        while (good - bad > 1) {
            long middle = (bad + good) / 2;
            if (read(block, middle * SALVAGE_BYTES)) {
                good = middle;
            } else {
                bad = middle;
            }
        }
        return good < blocks ? good * SALVAGE_BYTES : size;
    }

    private boolean read(ByteBuffer block, long at) throws InterruptedIOException {
        progress.check();
        try {
            return source.read(block.clear(), at) > 0;
        } catch (IOException damage) {
            return false;
        }
    }
}
