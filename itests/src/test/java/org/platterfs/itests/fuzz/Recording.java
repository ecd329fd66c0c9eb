package org.platterfs.itests.fuzz;

import static org.platterfs.itests.fuzz.PatchedFiles.PAGE_BYTES;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;

/** Requests and a server's replies. To be patched as an image is, each reply starts a page of a file, behind its length. */
final class Recording {
    private static final String FILE = "replies";

    private final List<byte[]> requests = new ArrayList<>();
    private final List<byte[]> replies = new ArrayList<>();
    private final List<Integer> offsets = new ArrayList<>();
    private final Map<String, ByteBuffer> pages;
    private final Fixture fixture;

    /** Saves a line for each exchange, with both messages in hexadecimal. */
    static final class Writer {
        private static final int SILENCE_MILLIS = 200;
        private final List<String> lines = new CopyOnWriteArrayList<>();

        /** Returns the reply, which is all that the server sends before it falls silent. */
        byte[] add(byte[] request, Socket server) throws IOException {
            ByteArrayOutputStream reply = new ByteArrayOutputStream();
            byte[] piece = new byte[PAGE_BYTES];
            server.setSoTimeout(0);
            try {
                for (int count;
                        (count = server.getInputStream().read(piece)) > 0;
                        server.setSoTimeout(SILENCE_MILLIS)) {
                    reply.write(piece, 0, count);
                }
            } catch (SocketTimeoutException silent) {
                // The reply is whole.
            }
            lines.add(HexFormat.of().formatHex(request) + " " + HexFormat.of().formatHex(reply.toByteArray()));
            return reply.toByteArray();
        }

        void save(Path file) throws IOException {
            Files.write(file, lines);
        }
    }

    private Recording(List<String> lines) {
        int end = 0;
        for (String line : lines) {
            String[] messages = line.split(" ", 2);
            requests.add(HexFormat.of().parseHex(messages[0]));
            replies.add(HexFormat.of().parseHex(messages[1]));
            offsets.add(end);
            end += ((Integer.BYTES + messages[1].length() / 2) / PAGE_BYTES + 1) * PAGE_BYTES;
        }
        ByteBuffer bytes = ByteBuffer.allocate(end);
        for (int i = 0; i < size(); i++) {
            bytes.position(offsets.get(i)).putInt(reply(i).length).put(reply(i));
        }
        offsets.add(end);
        pages = Map.of(FILE, bytes.clear());
        fixture = new Fixture(
                FILE,
                LongStream.range(0, end / PAGE_BYTES)
                        .mapToObj(page -> new PatchedFiles.Page(FILE, page))
                        .toList(),
                new PatchedFiles(pages, page -> {}));
    }

    static Recording read(Path file) throws IOException {
        return new Recording(Files.readAllLines(file));
    }

    int size() {
        return requests.size();
    }

    byte[] request(int index) {
        return requests.get(index);
    }

    byte[] reply(int index) {
        return replies.get(index);
    }

    byte[] reply(int index, PatchedFiles.File patched) {
        ByteBuffer room = ByteBuffer.allocate(offsets.get(index + 1) - offsets.get(index));
        patched.read(offsets.get(index), room);
        int length = Math.floorMod(room.getInt(0), room.capacity() - Integer.BYTES + 1);
        return Arrays.copyOfRange(room.array(), Integer.BYTES, Integer.BYTES + length);
    }

    PatchedFiles.File patched(ByteBuffer patches) {
        PatchedFiles files = new PatchedFiles(pages, page -> {});
        while (patches.remaining() >= Fixture.PATCH_BYTES) {
            fixture.patch(patches, files);
        }
        return files.file(FILE);
    }
}
