package org.platterfs.itests.fuzz;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Session;

/** Reads, writes and flushes an NBD export. */
final class NbdTarget extends ServerTarget {
    private static final int REQUEST_MAGIC = 0x2560_9513;
    private static final int SIMPLE_MAGIC = 0x6744_6698;
    private static final int REQUEST_BYTES = 28;
    private static final int OPTION_BYTES = 16;
    private static final int CHUNK_BYTES = 20;
    private static final int COOKIE = 8;
    private static final int WRITE = 1;

    NbdTarget(Setup setup) throws IOException, ReflectiveOperationException {
        super(setup);
    }

    /** The client's flags get no answer, and so count with its first option. */
    @Override
    byte[] readRequest(DataInputStream in, int earlier) throws IOException {
        if (earlier == 0) {
            return new byte[0];
        }
        ByteBuffer head = ByteBuffer.allocate(REQUEST_BYTES);
        int length = earlier == 1 ? Integer.BYTES + OPTION_BYTES : OPTION_BYTES;
        in.readFully(head.array(), 0, length);
        int data = head.getInt(length - Integer.BYTES);
        if (head.getInt(0) == REQUEST_MAGIC) {
            in.readFully(head.array(), length, REQUEST_BYTES - length);
            length = REQUEST_BYTES;
            data = head.getInt(4) == WRITE ? head.getInt(24) : 0;
        }
        return ByteBuffer.allocate(length + data)
                .put(head.limit(length))
                .put(in.readNBytes(data))
                .array();
    }

    private static boolean isCommand(byte[] request) {
        return request.length >= REQUEST_BYTES && ByteBuffer.wrap(request).getInt() == REQUEST_MAGIC;
    }

    @Override
    ByteBuffer meaning(byte[] request) {
        return isCommand(request)
                ? ByteBuffer.allocate(REQUEST_BYTES)
                        .put(0, request, 0, REQUEST_BYTES)
                        .putLong(COOKIE, 0)
                : ByteBuffer.wrap(request);
    }

    @Override
    byte[] adapt(byte[] reply, byte[] request) {
        ByteBuffer bytes = ByteBuffer.wrap(reply.clone());
        for (long at = 0; isCommand(request) && at + OPTION_BYTES <= reply.length; ) {
            bytes.put((int) at + COOKIE, request, COOKIE, Long.BYTES);
            boolean last = bytes.getInt(0) == SIMPLE_MAGIC || at + CHUNK_BYTES > reply.length;
            at += last ? reply.length : CHUNK_BYTES + Integer.toUnsignedLong(bytes.getInt((int) at + 16));
        }
        return bytes.array();
    }

    @Override
    Map<String, String> options() {
        return Map.of("timeout", "2");
    }

    @Override
    void use(Session session, String address, Outcome outcome) throws IOException {
        try (OpenFile disk = session.openVolume("nbd://" + address + "/disk", true)) {
            new Exercise(session, outcome, true).sample(disk);
            disk.write(ByteBuffer.wrap(new byte[] {1}), 100);
            disk.sync();
        }
    }
}
