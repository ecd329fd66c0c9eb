package org.platterfs.itests.fuzz;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.platterfs.support.codecs.Codec;

/** Fuzzes the codecs. An input is a byte that chooses one, a byte for the room that it gets, and a unit. */
final class CodecTarget implements Target {
    private static final int STEP_BYTES = 16;
    private static final List<Codec> CODECS = List.of(Codec.values());

    private final Setup setup;

    CodecTarget(Setup setup) {
        this.setup = setup;
    }

    @Override
    public List<byte[]> seeds() throws IOException {
        List<byte[]> seeds = new ArrayList<>();
        for (Codec codec : CODECS) {
            byte[] unit = Files.readAllBytes(setup.fixtures().resolve(codec.name()));
            seeds.add(ByteBuffer.allocate(2 + unit.length)
                    .put((byte) CODECS.indexOf(codec))
                    .put((byte) 100)
                    .put(unit)
                    .array());
        }
        return seeds;
    }

    @Override
    public void run(byte[] input, Outcome outcome) throws IOException {
        if (input.length >= 2) {
            CODECS.get(Byte.toUnsignedInt(input[0]) % CODECS.size())
                    .decode(ByteBuffer.wrap(input, 2, input.length - 2), Byte.toUnsignedInt(input[1]) * STEP_BYTES);
        }
    }
}
