package org.platterfs.core.overlay;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Checksum;

/** What can be done with a sealed log: check it against the image, apply it, or read through it. */
final class Replay {
    private final CommitLog log;
    private final Journal.Files files;
    private @Nullable ImageFile current;

    Replay(CommitLog log, Journal.Files files) {
        this.log = log;
        this.files = files;
    }

    /** Returns how the image differs from every state that the commit can have left it in, or null if it does not. */
    @Nullable
    String findForeignChange() throws IOException {
        List<String> found = new ArrayList<>(1);
        each(record -> {
            String difference = found.isEmpty() ? difference(record) : null;
            if (difference != null) {
                found.add(difference);
            }
        });
        return found.isEmpty() ? null : found.get(0);
    }

    private @Nullable String difference(LogRecord record) throws IOException {
        if (record instanceof LogRecord.File file
                && file.size() != file().source().size()) {
            return String.format(
                    Locale.ROOT,
                    "its size is %,d bytes, and was %,d",
                    file().source().size(),
                    file.size());
        } else if (record instanceof LogRecord.Witness witness) {
            int now = LogRecord.checksum(bytesAt(witness.offset(), witness.length()), 0, witness.length());
            return Checksum.matches(witness.checksum(), now) ? null : differsAt(witness.offset());
        } else if (record instanceof LogRecord.Write write) {
            int length = write.bytes().length;
            int[] now = LogRecord.sectorChecksums(bytesAt(write.offset(), length), length);
            int[] after = LogRecord.sectorChecksums(write.bytes(), length);
            for (int i = 0; i < now.length; i++) {
                if (!Checksum.matches(write.before()[i], now[i])
                        && now[i] != write.between()[i]
                        && now[i] != after[i]) {
                    return differsAt(write.offset() + (long) i * LogRecord.SECTOR_BYTES);
                }
            }
        }
        return null;
    }

    private static String differsAt(long offset) {
        return String.format(Locale.ROOT, "it differs at byte %,d", offset);
    }

    private byte[] bytesAt(long offset, int length) throws IOException {
        CorruptException.requireRange(
                "commit log: offset", offset, 0, file().source().size() - length);
        byte[] bytes = new byte[length];
        file().source().read(offset, ByteBuffer.wrap(bytes));
        return bytes;
    }

    /** Writes the log to the image. Doing so again after a crash gives the same result. */
    void apply() throws IOException {
        WriteJoiner joiner = new WriteJoiner();
        Set<ImageFile> unflushed = new LinkedHashSet<>();
        CommitLog.Visitor step = record -> {
            if (record instanceof LogRecord.Write write) {
                joiner.write(file().source(), write.offset(), write.bytes(), write.bytes().length);
                unflushed.add(file());
            } else if (record instanceof LogRecord.Barrier) {
                joiner.finish();
                for (ImageFile file : unflushed) {
                    file.source().device().flush();
                }
                unflushed.clear();
            }
        };
        each(step);
        step.visit(new LogRecord.Barrier());
    }

    /** Puts the log into the overlays, and leaves the image alone. */
    void readThrough() throws IOException {
        each(record -> {
            if (record instanceof LogRecord.Write write) {
                file().overlay().write(write.offset(), ByteBuffer.wrap(write.bytes()), false);
            }
        });
    }

    private void each(CommitLog.Visitor visitor) throws IOException {
        log.forEach(record -> {
            if (record instanceof LogRecord.File file) {
                current = files.open(file.key());
            }
            visitor.visit(record);
        });
    }

    private ImageFile file() throws CorruptException {
        if (current == null) {
            throw new CorruptException("commit log: a record comes before the name of its file");
        }
        return current;
    }
}
