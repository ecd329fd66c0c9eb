package org.platterfs.itests.fuzz;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import org.platterfs.api.MountOptions;
import org.platterfs.api.Session;

/** Walks and changes an NFS export. */
final class NfsTarget extends ServerTarget {
    private static final int OPEN = 18;
    private static final int PUTFH = 22;
    private static final int SEQUENCE = 53;
    private static final int XID = 4;
    /** The session, the sequence number and the slot. */
    private static final int SLOT_BYTES = 24;
    /** Where a reply with no verifier and no tag has those. */
    private static final int SLOT_IN_REPLY = 48;

    NfsTarget(Setup setup) throws IOException, ReflectiveOperationException {
        super(setup);
    }

    @Override
    byte[] readRequest(DataInputStream in, int earlier) throws IOException {
        int mark = in.readInt();
        byte[] call = in.readNBytes(mark & Integer.MAX_VALUE);
        return ByteBuffer.allocate(Integer.BYTES + call.length)
                .putInt(mark)
                .put(call)
                .array();
    }

    /** Skips the call's header, the credential, an empty verifier and tag, the minor version and the count. */
    private static ByteBuffer operations(byte[] request) {
        ByteBuffer bytes = ByteBuffer.wrap(request);
        return bytes.position(36 + bytes.getInt(32) + 20).slice();
    }

    /** An OPEN's owner is new each time. */
    @Override
    ByteBuffer meaning(byte[] request) {
        ByteBuffer operations = operations(request);
        if (operations.getInt(0) != SEQUENCE) {
            return operations;
        }
        ByteBuffer rest = operations.position(36).slice();
        int second = rest.limit() > 8 && rest.getInt(0) == PUTFH ? 8 + (rest.getInt(4) + 3) / 4 * 4 : -1;
        return second > 0 && rest.getInt(second) == OPEN
                ? ByteBuffer.allocate(rest.limit())
                        .put(0, rest, 0, rest.limit())
                        .putLong(second + 28, 0)
                : rest;
    }

    @Override
    byte[] adapt(byte[] reply, byte[] request) {
        ByteBuffer bytes = ByteBuffer.wrap(reply.clone()).put(XID, request, XID, Integer.BYTES);
        ByteBuffer operations = operations(request);
        if (operations.getInt(0) == SEQUENCE && reply.length >= SLOT_IN_REPLY + SLOT_BYTES) {
            bytes.put(SLOT_IN_REPLY, operations, Integer.BYTES, SLOT_BYTES);
        }
        return bytes.array();
    }

    @Override
    Map<String, String> options() {
        return Map.of("timeout", "2", "noresvport", "");
    }

    @Override
    void use(Session session, String address, Outcome outcome) throws IOException {
        new Exercise(session, outcome, true)
                .tree(session.open("nfs://" + address + "/data", MountOptions.parse(null, "rw")));
    }
}
