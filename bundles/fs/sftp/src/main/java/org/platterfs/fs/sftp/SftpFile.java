package org.platterfs.fs.sftp;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.sshd.sftp.common.SftpConstants;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.FileHandle;

/** An open file. After a lost connection it is opened again, but only if it is surely as it was. */
final class SftpFile implements FileHandle {
    /** What every server must take: section 3. */
    private static final int CHUNK_BYTES = 32_768;

    private static final int MAX_CHUNKS_AT_ONCE = 32;
    private static final String FSYNC = "fsync@openssh.com";

    private final SftpNode node;
    private final int flags;
    private volatile Opened opened;
    /** Whether the server holds changes that a crash of its machine would lose. */
    private volatile boolean unsynced;

    private volatile Stat known;

    /** A handle that created its file, and so has its access whatever the file's mode is. */
    record Birth(Opened opened, int flags) {}

    record Opened(Connection connection, byte[] handle) {
        Request request(int type) {
            return new Request(type).bytes(handle);
        }

        void close() throws IOException {
            connection.call(request(SftpConstants.SSH_FXP_CLOSE)).requireOk();
        }

        Stat stat() throws IOException {
            return Attributes.of(connection.call(request(SftpConstants.SSH_FXP_FSTAT)), 0);
        }
    }

    private SftpFile(SftpNode node, int flags, Opened opened) throws IOException {
        this.node = node;
        this.flags = flags;
        this.opened = opened;
        known = opened.stat();
    }

    static int flags(boolean read, boolean write) {
        return (read || !write ? SftpConstants.SSH_FXF_READ : 0) | (write ? SftpConstants.SSH_FXF_WRITE : 0);
    }

    static SftpFile open(SftpNode node, int flags, @Nullable Birth birth) throws IOException {
        Opened opened = null;
        if (birth != null && birth.opened().connection().isOpen()) {
            if (birth.flags() == flags) {
                opened = birth.opened();
            } else {
                birth.opened().close();
            }
        }
        SftpFile file = new SftpFile(node, flags, opened == null ? openByName(node, flags) : opened);
        node.handles.add(file);
        return file;
    }

    private static Opened openByName(SftpNode node, int flags) throws IOException {
        Request request = new Request(SftpConstants.SSH_FXP_OPEN)
                .text(node.path())
                .int32(flags)
                .int32(0);
        Connection connection = node.filesystem.connection();
        return new Opened(
                connection,
                connection.call(request).as(SftpConstants.SSH_FXP_HANDLE).bytes());
    }

    private synchronized Opened live() throws IOException {
        if (!opened.connection().isOpen()) {
            requireNothingLost();
            Opened again = openByName(node, flags);
            Stat now = again.stat();
            if (now.size() != known.size() || !now.modified().equals(known.modified())) {
                again.connection().call(again.request(SftpConstants.SSH_FXP_CLOSE));
                throw new VfsException(Fault.STALE, "the connection was lost, and the file has changed");
            }
            opened = again;
        }
        return opened;
    }

    private void requireNothingLost() throws VfsException {
        if (unsynced) {
            throw new VfsException(Fault.IO, "the connection was lost, and what was written may be too");
        }
    }

    /** Sends one request for each item, all at once; and again if the connection is lost and the file can be reopened. */
    private <T> List<Response> callAll(int type, List<T> items, BiFunction<Request, T, Request> arguments)
            throws IOException {
        for (boolean retried = false; ; retried = true) {
            Opened now = live();
            try {
                return now.connection()
                        .callAll(items.stream()
                                .map(item -> arguments.apply(now.request(type), item))
                                .toList());
            } catch (Connection.Lost e) {
                if (retried || unsynced) {
                    throw e;
                }
            }
        }
    }

    Response call(int type, UnaryOperator<Request> arguments) throws IOException {
        return callAll(type, List.of(arguments), (request, only) -> only.apply(request))
                .get(0);
    }

    private static List<Integer> chunkStarts(int length) {
        return IntStream.iterate(0, at -> at < length, at -> at + CHUNK_BYTES)
                .boxed()
                .toList();
    }

    @Override
    public long size() throws IOException {
        known = Attributes.of(call(SftpConstants.SSH_FXP_FSTAT, UnaryOperator.identity()), 0);
        return known.size();
    }

    @Override
    public int read(long offset, ByteBuffer destination) throws IOException {
        // The size only says how much is worth asking for. The server says where the file ends.
        long likely = Math.max(CHUNK_BYTES, offset > known.size() ? Long.MAX_VALUE : known.size() - offset);
        int length = (int) Math.min(likely, Math.min(destination.remaining(), MAX_CHUNKS_AT_ONCE * CHUNK_BYTES));
        int done = 0;
        for (Response response : callAll(
                SftpConstants.SSH_FXP_READ,
                chunkStarts(length),
                (request, at) -> request.int64(offset + at).int32(Math.min(CHUNK_BYTES, length - at)))) {
            if (response.hasStatus(SftpConstants.SSH_FX_EOF)) {
                break;
            }
            byte[] data = response.as(SftpConstants.SSH_FXP_DATA).bytes();
            done += (int) CorruptException.requireRange(
                    "sftp: the number of bytes read", data.length, 1, Math.min(CHUNK_BYTES, length - done));
            destination.put(data);
            if (data.length < CHUNK_BYTES) {
                break;
            }
        }
        return done == 0 ? -1 : done;
    }

    @Override
    public void write(long offset, ByteBuffer source) throws IOException {
        int first = source.position();
        while (source.hasRemaining()) {
            int start = source.position();
            int length = Math.min(source.remaining(), MAX_CHUNKS_AT_ONCE * CHUNK_BYTES);
            change(SftpConstants.SSH_FXP_WRITE, chunkStarts(length), (request, at) -> {
                byte[] data = new byte[Math.min(CHUNK_BYTES, length - at)];
                source.get(start + at, data);
                return request.int64(offset + start - first + at).bytes(data);
            });
            source.position(start + length);
        }
    }

    @Override
    public void setSize(long size) throws IOException {
        change(
                SftpConstants.SSH_FXP_FSETSTAT,
                List.of(size),
                (request, bytes) ->
                        request.int32(SftpConstants.SSH_FILEXFER_ATTR_SIZE).int64(bytes));
    }

    private <T> void change(int type, List<T> items, BiFunction<Request, T, Request> arguments) throws IOException {
        try {
            for (Response response : callAll(type, items, arguments)) {
                response.requireOk();
            }
        } finally {
            unsynced = true;
            node.filesystem.cache.changed();
        }
    }

    @Override
    public void sync() throws IOException {
        Opened now = live();
        if (unsynced && now.connection().offers(FSYNC)) {
            now.connection().call(Request.extended(FSYNC).bytes(now.handle())).requireOk();
            unsynced = false;
            known = now.stat();
        }
    }

    @Override
    public void close() throws IOException {
        node.handles.remove(this);
        Opened now = opened;
        if (now.connection().isOpen()) {
            now.close();
        } else {
            requireNothingLost();
        }
    }
}
