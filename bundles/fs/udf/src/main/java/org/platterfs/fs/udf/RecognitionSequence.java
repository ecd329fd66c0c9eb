package org.platterfs.fs.udf;

import java.io.IOException;
import java.util.Set;
import org.platterfs.spi.Device;
import org.platterfs.support.unix.Fields;

/**
 * What the descriptors from byte 32,768 on announce (ECMA-167 2/8.3).
 *
 * @param strideBytes how far apart they are
 */
record RecognitionSequence(boolean udf, boolean iso9660, long strideBytes) {
    private static final int START = 32_768;
    private static final int DESCRIPTOR_BYTES = 2048;
    private static final int MAX_DESCRIPTORS = 64;

    static RecognitionSequence read(Device device) throws IOException {
        boolean iso9660 = false;
        long stride = DESCRIPTOR_BYTES;
        long at = START;
        for (int i = 0; i < MAX_DESCRIPTORS && at + DESCRIPTOR_BYTES <= device.size(); i++) {
            String identifier = Fields.text(device.read(at, 8), 1, 5);
            if (identifier.equals("NSR02") || identifier.equals("NSR03")) {
                return new RecognitionSequence(true, iso9660, stride);
            } else if (Set.of("CD001", "BEA01", "TEA01", "BOOT2", "CDW02").contains(identifier)) {
                iso9660 |= identifier.equals("CD001");
            } else if (i > 0 && at == START + stride && stride < START) {
                // Each descriptor starts a sector, and sectors may be larger.
                at = START;
                stride *= 2;
            } else {
                break;
            }
            at += stride;
        }
        return new RecognitionSequence(false, iso9660, DESCRIPTOR_BYTES);
    }

    /** Returns whether the volume can have a block size. Descriptors that lie close together say nothing of it. */
    boolean allows(int blockBytes) {
        return strideBytes == DESCRIPTOR_BYTES || strideBytes == blockBytes;
    }
}
