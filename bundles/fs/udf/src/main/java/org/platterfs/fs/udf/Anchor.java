package org.platterfs.fs.udf;

import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Device;

/** The anchor volume descriptor pointer. Finding it also tells the block size, which an image file does not. */
record Anchor(int blockBytes, Span main, Span reserve) {
    /** Smallest first: a new format clears what lies before its anchor, but may leave an older volume behind it. */
    private static final int[] BLOCK_SIZES = {512, 1024, 2048, 4096, 8192, 16_384, 32_768};

    private static final int MAIN_SEQUENCE = 16;
    private static final int RESERVE_SEQUENCE = 24;

    /** An extent of the volume (ECMA-167 3/7.1). */
    record Span(long bytes, long block) {
        static Span at(ByteBuffer descriptor, int at) {
            return new Span(u32(descriptor, at), u32(descriptor, at + 4));
        }
    }

    /** It is in block 256, with copies at the end. A disc that was never closed has one in block 512. */
    static Anchor find(Device device) throws IOException {
        RecognitionSequence sequence = RecognitionSequence.read(device);
        for (int place = 0; place < 4; place++) {
            for (int size : BLOCK_SIZES) {
                long last = device.size() / size - 1;
                long block = new long[] {256, last, last - 256, 512}[place];
                if (sequence.allows(size) && block >= 256 && block <= last) {
                    ByteBuffer bytes = device.read(block * size, size);
                    if (Tag.is(bytes, Tag.ANCHOR, block)) {
                        return new Anchor(size, Span.at(bytes, MAIN_SEQUENCE), Span.at(bytes, RESERVE_SEQUENCE));
                    }
                }
            }
        }
        throw new CorruptException("UDF: there is no sound anchor, in block 256 or at the end");
    }
}
