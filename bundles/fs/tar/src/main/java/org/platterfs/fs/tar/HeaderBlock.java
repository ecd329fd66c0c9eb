package org.platterfs.fs.tar;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import org.platterfs.spi.Checksum;

/** Tells a header from other blocks. This runs on every device that is probed, so it needs no library. */
final class HeaderBlock {
    static final int BYTES = 512;

    private static final int CHKSUM = 148;
    private static final int CHKSUM_BYTES = 8;
    private static final int MAGIC = 257;
    private static final ByteBuffer USTAR = ByteBuffer.wrap("ustar".getBytes(US_ASCII));

    private HeaderBlock() {}

    static boolean hasMagic(ByteBuffer block) {
        return block.slice(MAGIC, USTAR.limit()).equals(USTAR);
    }

    /** Some old programs added the bytes up as signed numbers. */
    static boolean hasValidChecksum(ByteBuffer block) {
        int at = CHKSUM;
        while (at < CHKSUM + CHKSUM_BYTES && block.get(at) == ' ') {
            at++;
        }
        int stored = 0;
        for (; at < CHKSUM + CHKSUM_BYTES && block.get(at) >= '0' && block.get(at) <= '7'; at++) {
            stored = stored * 8 + block.get(at) - '0';
        }
        int unsigned = 0;
        int signed = 0;
        for (int i = 0; i < BYTES; i++) {
            int value = i >= CHKSUM && i < CHKSUM + CHKSUM_BYTES ? ' ' : block.get(i);
            unsigned += value & 0xFF;
            signed += value;
        }
        return stored > 0 && (Checksum.matches(stored, unsigned) || stored == signed);
    }
}
