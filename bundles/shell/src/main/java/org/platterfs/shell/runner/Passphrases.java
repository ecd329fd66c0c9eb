package org.platterfs.shell.runner;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.shell.Streams;
import org.platterfs.shell.Text;

/** Finds the passphrases to try: in the key file, else in the environment, else by asking. */
final class Passphrases {
    private static final int MAX_KEY_BYTES = 8 << 20;
    private static final int MAX_PROMPTS = 3;

    private final @Nullable String keyFile;
    private final @Nullable String fromEnvironment;
    private final Map<String, String> typed = new HashMap<>();
    private @Nullable List<byte[]> fromFile;

    Passphrases(@Nullable String keyFile, @Nullable String fromEnvironment) {
        this.keyFile = keyFile;
        this.fromEnvironment = fromEnvironment;
    }

    synchronized byte @Nullable [] get(String volume, int attempt, Streams.@Nullable Prompt prompt) throws IOException {
        if (keyFile != null) {
            // Read once: it may be a pipe.
            if (fromFile == null) {
                fromFile = readings(keyFile);
            }
            return attempt < fromFile.size() ? fromFile.get(attempt).clone() : null;
        } else if (fromEnvironment != null) {
            return attempt == 0 ? fromEnvironment.getBytes(UTF_8) : null;
        }
        // Each command mounts its sources anew, and should not ask again.
        String answer = attempt == 0 ? typed.get(volume) : null;
        if (answer == null && prompt != null && attempt < MAX_PROMPTS) {
            answer = prompt.ask(
                    (attempt > 0 ? "That was wrong. " : "") + "Passphrase for " + Text.escape(volume) + ": ");
        }
        if (answer == null) {
            typed.remove(volume);
            return null;
        }
        typed.put(volume, answer);
        return answer.getBytes(UTF_8);
    }

    /** Returns what may be wrong with the key file, once all of its readings have been tried; or null. */
    synchronized @Nullable String doubt() {
        if (keyFile == null || fromFile == null) {
            return null;
        }
        try {
            return Text.decode(keyFile, fromFile.get(0)).isBlank()
                    ? "key file " + keyFile + " is empty or blank"
                    : null;
        } catch (FileSystemException binary) {
            return "key file " + keyFile
                    + " was tried only as its exact bytes; if it holds a passphrase, save it as UTF-8";
        }
    }

    /** A key is the file's exact bytes. Failing that, it is the text without what an editor adds around it. */
    private static List<byte[]> readings(String file) throws IOException {
        byte[] exact;
        try (InputStream in = file.equals("-") ? System.in : Files.newInputStream(Path.of(file))) {
            exact = in.readNBytes(MAX_KEY_BYTES + 1);
        } catch (IOException e) {
            throw new VfsException(Fault.LOCKED, "key file " + file + ": " + VfsException.reason(e));
        }
        if (exact.length > MAX_KEY_BYTES) {
            throw new VfsException(Fault.LOCKED, "key file " + file + " is larger than 8 MiB");
        }
        try {
            String text = Text.decode(file, exact);
            return Stream.of(
                            ByteBuffer.wrap(exact),
                            bytes(text.replaceAll("\\A\n+|\n+\\z", "")),
                            bytes(text.strip()),
                            bytes(text))
                    .distinct()
                    .map(ByteBuffer::array)
                    .toList();
        } catch (FileSystemException binary) {
            return List.of(exact);
        }
    }

    private static ByteBuffer bytes(String text) {
        return ByteBuffer.wrap(text.getBytes(UTF_8));
    }
}
