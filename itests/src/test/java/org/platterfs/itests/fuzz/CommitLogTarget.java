package org.platterfs.itests.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.platterfs.core.overlay.ImageFile;
import org.platterfs.core.overlay.Journal;
import org.platterfs.core.overlay.Overlay;
import org.platterfs.core.store.SourceStore;

/**
 * Recovers an image of two files from a commit log. An input is a byte of flags and the log. A log that is refused must
 * leave the image alone, and reading through one must show what applying it gives.
 */
final class CommitLogTarget implements Target {
    private static final int CHECKSUMS = 1;
    /** With this flag, the length in the header is that of the body. */
    private static final int FITTED = 2;

    private static final int BODY_LENGTH_AT = 12;
    private static final int HEADER_BYTES = 512;
    /** The last page of each is short, which keeps the logs small. */
    private static final Map<String, Integer> SIZES = Map.of("", 8192 + 600, "part:b", 40);

    private final Path log;

    private final class Image {
        final MemoryLog logs = new MemoryLog();
        final Journal journal = new Journal(logs, log);
        final Map<String, ImageFile> files = new TreeMap<>();

        Image() {
            SIZES.forEach((key, size) -> {
                byte[] bytes = new byte[size];
                Arrays.fill(bytes, (byte) 1);
                SourceStore source = new SourceStore();
                source.attach(new MemoryLog.Bytes(bytes));
                files.put(key, journal.add(key, source));
            });
        }

        boolean recover(ByteBuffer sealed, boolean writable, Outcome outcome) throws IOException {
            logs.create(log, null).write(0, sealed.duplicate());
            return outcome.attempt(() -> journal.recover(writable, key -> {
                if (!files.containsKey(key)) {
                    throw new NoSuchFileException(key);
                }
                return files.get(key);
            }));
        }

        List<ByteBuffer> content(boolean withOverlay) throws IOException {
            List<ByteBuffer> contents = new ArrayList<>();
            for (ImageFile file : files.values()) {
                ByteBuffer bytes = ByteBuffer.allocate((int) file.source().size());
                (withOverlay ? file.overlay() : file.source()).read(0, bytes);
                contents.add(bytes.flip());
            }
            return contents;
        }
    }

    CommitLogTarget(Setup setup) {
        log = setup.folder().resolve("commit-log");
    }

    @Override
    public List<byte[]> seeds() throws IOException {
        List<byte[]> seeds = new ArrayList<>();
        for (int changes = 1; changes < 16; changes++) {
            Image image = new Image();
            ImageFile main = image.files.get("");
            if ((changes & 1) != 0) {
                image.journal.startMarks();
                main.overlay().write(8200, ByteBuffer.wrap(new byte[] {9}), false);
                image.journal.keepMarks();
            }
            if ((changes & 2) != 0) {
                main.overlay().zero(0, 4096, false);
            }
            if ((changes & 4) != 0) {
                image.journal.setPassing(Overlay.Passing.FRESH);
                main.overlay()
                        .write(4096, ByteBuffer.wrap(image.content(false).get(0).array(), 0, 4096), true);
            }
            image.files
                    .get((changes & 8) != 0 ? "part:b" : "")
                    .overlay()
                    .write((changes & 8) != 0 ? 3 : 8200, ByteBuffer.wrap(new byte[] {2, 3}), false);
            image.journal.commit();
            byte[] sealed = image.logs.latest.array;
            seeds.add(ByteBuffer.allocate(1 + sealed.length)
                    .put((byte) (changes % 3 == 0 ? CHECKSUMS : FITTED))
                    .put(sealed)
                    .array());
        }
        return seeds;
    }

    @Override
    public void run(byte[] input, Outcome outcome) throws IOException {
        if (input.length == 0) {
            return;
        }
        Hooks.bypassing = (input[0] & CHECKSUMS) == 0;
        ByteBuffer sealed = ByteBuffer.wrap(Arrays.copyOfRange(input, 1, input.length));
        if ((input[0] & FITTED) != 0 && sealed.limit() >= HEADER_BYTES) {
            sealed.putLong(BODY_LENGTH_AT, sealed.limit() - HEADER_BYTES);
        }
        Image reader = new Image();
        Image writer = new Image();
        List<ByteBuffer> before = reader.content(false);
        boolean read = reader.recover(sealed, false, outcome);
        boolean applied = writer.recover(sealed, true, outcome);
        assertThat(read).as("whether a reader takes the log as a writer does").isEqualTo(applied);
        assertThat(reader.content(false)).isEqualTo(before);
        assertThat(writer.content(false)).isEqualTo(applied ? reader.content(true) : before);
    }
}
