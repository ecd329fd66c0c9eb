package org.platterfs.fs.nfs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.support.remote.RemoteCache;

/** A file's OPEN at the server, which is made again when the server has lost it: RFC 8881, sections 9.1 and 18.16. */
final class OpenState {
    private static final int READ = 1;
    private static final int WRITE = 2;

    private static final int WANT_NO_DELEG = 0x400;
    private static final int GUARDED4 = 1;
    private static final int CLAIM_NULL = 0;
    private static final int CLAIM_FH = 4;
    private static final int OPEN_DELEGATE_NONE_EXT = 3;
    private static final int OTHER_BYTES = 12;
    private static final int MAX_REOPENS = 3;
    private static final AtomicLong OWNERS = new AtomicLong();

    private final NfsFile file;
    private long owner = OWNERS.incrementAndGet();
    private int access;
    /** With a sequence number of 0, which means the latest: section 8.2.2. */
    private volatile byte[] stateId = new byte[NfsNode.STATEID_BYTES];

    /** An OPEN that created its file, and so has its access whatever the file's mode is. */
    record Birth(long owner, int access, byte[] stateId) {}

    OpenState(NfsFile file) {
        this.file = file;
    }

    static int access(boolean read, boolean write) {
        return (read || !write ? READ : 0) | (write ? WRITE : 0);
    }

    private static XdrWriter arguments(XdrWriter out, int access, long owner) {
        // The session stands for the sequence number and the client ID. Nothing is denied to others.
        return out.int32(0)
                .int32(access | WANT_NO_DELEG)
                .int32(0)
                .int64(0)
                .int32(Long.BYTES)
                .int64(owner);
    }

    /**
     * Only OPEN can create a regular file.
     *
     * @param access to keep it open for; with 0 the same request closes it, by the current stateid: section 16.2.3.1.2
     */
    static NfsFile create(NfsDirectory directory, String name, int mode, int access, RemoteCache.Stamp stamp)
            throws IOException {
        long owner = OWNERS.incrementAndGet();
        Compound compound = Compound.on(directory.handle);
        XdrWriter out = arguments(compound.addOnce(Op.OPEN), access == 0 ? WRITE : access, owner)
                .bool(true)
                .int32(GUARDED4);
        Attributes.encode(AttributeChange.NONE.withMode(mode), out);
        out.int32(CLAIM_NULL).text(name);
        compound.thenGet(Attribute.OF_FILE);
        if (access == 0) {
            compound.add(Op.CLOSE).int32(0).int32(1).fixed(new byte[OTHER_BYTES]);
        }
        Reply reply = directory.change(compound);
        byte[] stateId = opened(reply.onFile(Op.OPEN));
        if (NfsNode.of(directory.filesystem, new Attributes(reply.next(Op.GETATTR)), stamp)
                instanceof NfsFile created) {
            created.birth.set(access == 0 ? null : new Birth(owner, access, stateId));
            return created;
        }
        throw new CorruptException("nfs: a new file is no regular file");
    }

    /** Reads an {@code OPEN4resok}, and returns its stateid. */
    private static byte[] opened(XdrReader in) throws IOException {
        in.skip(4);
        byte[] id = new XdrWriter().int32(0).fixed(in.fixed(OTHER_BYTES)).toBytes();
        in.skip(24); // change_info4 and the flags
        in.bitmap();
        int delegation = in.int32();
        if (delegation == OPEN_DELEGATE_NONE_EXT) {
            int why = in.int32();
            in.skip(why == 1 || why == 2 ? 4 : 0); // WND4_CONTENTION and WND4_RESOURCE have a flag.
        } else if (delegation != 0) {
            throw new UnsupportedFeatureException("nfs: the server gives a delegation that was declined");
        }
        return id;
    }

    /** Opens the file for a further kind of access, or the same again. Its attributes are read anew, for close-to-open consistency. */
    synchronized void open(int wanted, @Nullable Birth birth) throws IOException {
        if (birth != null) {
            owner = birth.owner();
            access = birth.access();
            stateId = birth.stateId();
            if ((wanted & ~access) == 0) {
                return;
            }
        }
        RemoteCache.Stamp stamp = file.filesystem.cache.stamp();
        Compound compound = Compound.on(file.handle);
        arguments(compound.add(Op.OPEN), access | wanted, owner).bool(false).int32(CLAIM_FH);
        Reply reply = file.filesystem.client.call(compound.thenGet(Attribute.OF_FILE));
        stateId = opened(reply.onFile(Op.OPEN));
        access |= wanted;
        file.remember(new Attributes(reply.next(Op.GETATTR)), stamp);
    }

    /** Sends several of an operation together, and returns their results. The stateid comes before each one's arguments. */
    <T> List<XdrReader> run(Op op, List<T> items, BiConsumer<T, XdrWriter> arguments) throws IOException {
        for (int reopens = 0; ; reopens++) {
            List<Compound> compounds = new ArrayList<>();
            for (T item : items) {
                Compound compound = Compound.on(file.handle);
                arguments.accept(item, compound.add(op).fixed(stateId));
                compounds.add(compound);
            }
            List<Reply> replies = file.filesystem.client.callAll(compounds);
            if (reopens == MAX_REOPENS || replies.stream().noneMatch(reply -> Status.endsOpen(reply.status))) {
                List<XdrReader> results = new ArrayList<>();
                for (Reply reply : replies) {
                    results.add(reply.onFile(op));
                }
                return results;
            }
            open(0, null);
        }
    }

    synchronized void close() throws IOException {
        access = 0;
        Compound compound = Compound.on(file.handle);
        compound.add(Op.CLOSE).int32(0).fixed(stateId);
        Reply reply = file.filesystem.client.call(compound);
        if (!Status.endsOpen(reply.status) && reply.status != Status.STALE) {
            reply.onFile(Op.CLOSE);
        }
    }
}
