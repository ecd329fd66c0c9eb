package org.platterfs.block.compressed;

import static java.util.Objects.requireNonNullElse;

import java.io.EOFException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.FileSystemException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;

/** The formats, by their first bytes. */
enum Format {
    GZIP("1f8b08"),
    XZ("fd377a585a00"),
    ZSTD("28b52ffd");

    /** pzstd starts with a skippable frame of four bytes. */
    private static final String PARALLEL_ZSTD = "502a4d1804000000";

    private static final int MIN_BYTES = 12;

    private final String magic;

    interface Work<T> {
        T run() throws IOException;
    }

    Format(String magic) {
        this.magic = magic;
    }

    static @Nullable Format of(Device device) throws IOException {
        return device.size() < MIN_BYTES
                ? null
                : startingWith(Long.reverseBytes(device.read(0, 8).getLong()));
    }

    /** Takes the first eight bytes, big-endian. */
    static @Nullable Format startingWith(long bytes) {
        String start = HexFormat.of().toHexDigits(bytes);
        return start.equals(PARALLEL_ZSTD)
                ? ZSTD
                : Arrays.stream(values())
                        .filter(format -> start.startsWith(format.magic))
                        .findFirst()
                        .orElse(null);
    }

    String type() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Runs a library's decoder, and sorts what it throws. */
    <T> T decoding(DeviceStream input, Work<T> work) throws IOException {
        try {
            return work.run();
        } catch (FileSystemException | InterruptedIOException e) {
            throw e;
        } catch (LinkageError e) {
            throw new UnsupportedFeatureException(type() + ": its library does not load on this system");
        } catch (IOException e) {
            String reason = requireNonNullElse(e.getMessage(), "it is malformed");
            if (input.failedWith(e)) {
                throw e;
            } else if (reason.contains("memory")) {
                throw new UnsupportedFeatureException(type() + ": " + reason);
            }
            boolean truncated = e instanceof EOFException || reason.contains("Truncated");
            throw new CorruptException(type() + ": " + (truncated ? "the file is truncated" : reason));
        }
    }
}
