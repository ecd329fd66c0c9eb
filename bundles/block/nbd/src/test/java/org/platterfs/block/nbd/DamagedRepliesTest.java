package org.platterfs.block.nbd;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A server in memory answers as the protocol says, and then a few of its bytes are changed. */
@Timeout(60)
class DamagedRepliesTest {
    private static final int ROUNDS = 20_000;

    private static ByteBuffer option(ByteBuffer bytes, int option, int type, int length) {
        return bytes.putLong(0x3_E889_0455_65A9L).putInt(option).putInt(type).putInt(length);
    }

    private static ByteBuffer chunk(ByteBuffer bytes, int flagsAndType, long cookie, int length) {
        return bytes.putInt(0x668E_33EF).putInt(flagsAndType).putLong(cookie).putInt(length);
    }

    /** The handshake; a read in two chunks; a simple reply to a read; and a write that fails. */
    private static byte[] replies() {
        ByteBuffer bytes = ByteBuffer.allocate(512)
                .put("NBDMAGICIHAVEOPT".getBytes(US_ASCII))
                .putShort((short) 1);
        option(bytes, 8, 1, 0);
        option(bytes, 7, 3, 12).putShort((short) 0).putLong(1 << 20).putShort((short) 5);
        option(bytes, 7, 3, 14).putShort((short) 3).putInt(4).putInt(4096).putInt(65_536);
        option(bytes, 7, 1, 0);
        chunk(bytes, 2, 0, 12).putLong(104).putInt(4);
        chunk(bytes, 0x1_0001, 0, 12).putLong(100).putInt(-1);
        bytes.putInt(0x6744_6698).putInt(0).putLong(1).putLong(7);
        chunk(bytes, 0x1_8001, 2, 10).putInt(28).putShort((short) 4).put("full".getBytes(US_ASCII));
        return Arrays.copyOf(bytes.array(), bytes.position());
    }

    private static List<Request> converse(byte[] bytes) throws IOException {
        DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
        Export export = Export.negotiate("", in, new DataOutputStream(OutputStream.nullOutputStream()));
        assertThat(export.size()).isNotNegative();
        assertThat(export.maximumBytes()).isPositive().matches(most -> most % export.minimumBytes() == 0);
        List<Request> requests = List.of(
                new Request(Request.READ, 100, new byte[8]),
                new Request(Request.READ, 0, new byte[8]),
                new Request(Request.WRITE, 0, new byte[8]));
        Map<Long, Request> pending =
                new HashMap<>(Map.of(0L, requests.get(0), 1L, requests.get(1), 2L, requests.get(2)));
        for (Replies replies = new Replies(in, pending); !pending.isEmpty(); ) {
            replies.readOne();
        }
        return requests;
    }

    @Test
    void soundRepliesAreUnderstood() throws IOException {
        List<Request> requests = converse(replies());
        assertThat(requests.get(0).data).containsExactly(-1, -1, -1, -1, 0, 0, 0, 0);
        assertThat(requests.get(1).data).endsWith(7);
        assertThatThrownBy(requests.get(2).done::join).hasMessageContaining("error 28 (full)");
    }

    @Test
    void damagedOnesEndEveryRequestOrGiveAClearError() throws IOException {
        Random random = new Random(Long.getLong("platter.seed", 1));
        int refused = 0;
        for (int round = 0; round < ROUNDS; round++) {
            byte[] bytes = replies();
            for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
                bytes[random.nextInt(bytes.length)] =
                        (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(14) - 1);
            }
            try {
                assertThat(converse(bytes)).allMatch(request -> request.done.isDone());
            } catch (FileSystemException | EOFException clear) {
                refused++;
            }
        }
        assertThat(refused).isBetween(1, ROUNDS - 1);
    }
}
