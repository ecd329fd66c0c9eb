package org.platterfs.block.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;

/** Fetches ranges of one object, and makes sure that they all come from the same version of it. */
final class RemoteObject {
    private static final int MAX_REDIRECTS = 10;
    private static final int MAX_ATTEMPTS = 3;
    private static final long FIRST_PAUSE_MILLIS = 200;
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
    private static final Set<Integer> PASSING_ERRORS = Set.of(408, 429, 500, 502, 503, 504);
    private static final Pattern CONTENT_RANGE =
            Pattern.compile("bytes (\\d{1,18})-(\\d{1,18})/(\\d{1,18})", Pattern.CASE_INSENSITIVE);

    private final URI origin;
    private final Duration timeout;

    /** Where the redirects led last time. */
    private volatile URI current;

    private volatile @Nullable Version version;

    /** The validator is the entity tag, or else the time of modification, or else empty. */
    private record Version(long size, String validator) {}

    RemoteObject(URI origin, Duration timeout) {
        this.origin = origin;
        this.timeout = timeout;
        this.current = origin;
    }

    /** Returns the size, once something has been fetched. */
    long size() {
        return requireNonNull(version).size();
    }

    /** Returns a range, which is shorter where the object ends. */
    byte[] fetch(long offset, int length) throws IOException {
        for (int attempt = 1; ; attempt++) {
            boolean redirected = !current.equals(origin);
            try {
                return follow(offset, length);
            } catch (IOException e) {
                // A signed address that a redirect led to may have expired, so each retry starts from the origin.
                current = origin;
                boolean lasting =
                        e instanceof FileSystemException && !(redirected && e instanceof AccessDeniedException);
                if (lasting || attempt == MAX_ATTEMPTS) {
                    throw e instanceof FileSystemException
                            ? e
                            : new IOException(describe(e) + " (tried " + attempt + " times)", e);
                }
                pause(FIRST_PAUSE_MILLIS << (attempt - 1));
            }
        }
    }

    private String describe(IOException failure) {
        if (failure instanceof SocketTimeoutException) {
            return "the server was silent for " + timeout.toMillis() / 1000.0 + " s";
        } else if (failure instanceof UnknownHostException || failure instanceof ConnectException) {
            return "cannot connect: " + (failure instanceof ConnectException ? "" : "unknown host ")
                    + failure.getMessage();
        }
        return VfsException.reason(failure).replaceAll("[\\w.]+Exception: ", "");
    }

    private static void pause(long millis) throws InterruptedIOException {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }

    private byte[] follow(long offset, int length) throws IOException {
        URI at = current;
        for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
            HttpURLConnection connection = request(at, offset, length);
            boolean reusable = false;
            try {
                if (!REDIRECTS.contains(connection.getResponseCode())) {
                    byte[] bytes = body(connection, offset, length);
                    reusable = connection.getContentLengthLong() == bytes.length;
                    current = at;
                    return bytes;
                }
                at = redirect(at, connection.getHeaderField("Location"));
            } finally {
                if (!reusable) {
                    connection.disconnect();
                }
            }
        }
        throw new VfsException(Fault.IO, null, "more than " + MAX_REDIRECTS + " redirects");
    }

    private HttpURLConnection request(URI at, long offset, int length) throws IOException {
        if (at.getHost() == null || at.getPort() > 0xFFFF) {
            throw new VfsException(Fault.INVALID, at + " names no server");
        }
        HttpURLConnection connection =
                (HttpURLConnection) URI.create(at.toASCIIString()).toURL().openConnection();
        connection.setInstanceFollowRedirects(false);
        connection.setConnectTimeout((int) timeout.toMillis());
        connection.setReadTimeout((int) timeout.toMillis());
        connection.setRequestProperty("Range", "bytes=" + offset + "-" + (offset + length - 1));
        connection.setRequestProperty("Accept", "*/*");
        connection.setRequestProperty("Accept-Encoding", "identity");
        connection.setRequestProperty("User-Agent", "platter");
        return connection;
    }

    private static URI redirect(URI from, @Nullable String location) throws VfsException {
        try {
            URI to = from.resolve(new URI(requireNonNullElse(location, "").replace(" ", "%20")));
            if ("https".equalsIgnoreCase(to.getScheme())
                    || ("http".equalsIgnoreCase(to.getScheme()) && "http".equalsIgnoreCase(from.getScheme()))) {
                return to;
            }
        } catch (URISyntaxException e) {
            throw new VfsException(Fault.IO, null, "the server redirects to " + location + ", which is no URL");
        }
        throw new VfsException(Fault.NOT_PERMITTED, "the server redirects to " + location);
    }

    private byte[] body(HttpURLConnection connection, long offset, int length) throws IOException {
        int status = connection.getResponseCode();
        String answer = "the server answers " + status;
        String contentRange = status == 206 ? String.valueOf(connection.getHeaderField("Content-Range")) : "";
        if (status == 404 || status == 410) {
            throw new NoSuchFileException(null, null, "No such file: " + answer);
        } else if (status == 401 || status == 403) {
            throw new AccessDeniedException(null, null, "Permission denied: " + answer);
        } else if (PASSING_ERRORS.contains(status)) {
            throw new IOException(answer);
        } else if (status == 416 || (status == 200 && connection.getContentLengthLong() == 0)) {
            agree(new Version(0, ""));
            return new byte[0];
        } else if (status == 200
                && offset == 0
                && connection.getContentLengthLong() > 0
                && connection.getContentLengthLong() <= length) {
            // A server is free to answer with the whole object, as some do when the range covers it.
            contentRange =
                    "bytes 0-" + (connection.getContentLengthLong() - 1) + "/" + connection.getContentLengthLong();
        } else if (status == 200) {
            throw new UnsupportedFeatureException(
                    "the server does not serve ranges, so the image has to be downloaded");
        }
        Matcher range = CONTENT_RANGE.matcher(contentRange);
        String encoding = requireNonNullElse(connection.getContentEncoding(), "identity");
        if (!range.matches() || Long.parseLong(range.group(1)) != offset || !encoding.equalsIgnoreCase("identity")) {
            throw new VfsException(Fault.IO, null, answer + ", and not with the range that was asked for");
        }
        String modified = requireNonNullElse(connection.getHeaderField("Last-Modified"), "");
        long size = agree(new Version(
                Long.parseLong(range.group(3)), requireNonNullElse(connection.getHeaderField("ETag"), modified)));
        int count =
                (int) Math.max(0, Math.min(length, Math.min(size - 1, Long.parseLong(range.group(2))) + 1 - offset));
        try (InputStream in = connection.getInputStream()) {
            byte[] bytes = in.readNBytes(count);
            if (bytes.length < count || count == 0) {
                throw new IOException("the server closed the connection");
            }
            return bytes;
        }
    }

    private synchronized long agree(Version seen) throws VfsException {
        if (version != null && !seen.equals(version)) {
            throw new VfsException(Fault.IO, null, "the image changed on the server while it was being read");
        }
        version = seen;
        return seen.size();
    }
}
