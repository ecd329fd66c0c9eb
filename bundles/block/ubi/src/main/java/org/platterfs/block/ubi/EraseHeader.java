package org.platterfs.block.ubi;

import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.Device;
import org.platterfs.support.unix.Flash;

/** The erase counter header, with which every physical erase block starts. All of UBI is big-endian. */
record EraseHeader(int version, long volumeHeaderOffset, long dataOffset, int imageSequence) {
    static final int BYTES = 64;
    static final int MAGIC = 0x55424923;

    private static final int VERSION = 4;
    private static final int VID_HDR_OFFSET = 16;
    private static final int DATA_OFFSET = 20;
    private static final int IMAGE_SEQ = 24;
    private static final int HDR_CRC = 60;

    /** Returns null unless a sound header is there. */
    static @Nullable EraseHeader read(Device device, long at) throws IOException {
        if (at + BYTES > device.size()) {
            return null;
        }
        ByteBuffer bytes = readBytes(device, at);
        return isSound(bytes, MAGIC)
                ? new EraseHeader(
                        u8(bytes, VERSION),
                        u32(bytes, VID_HDR_OFFSET),
                        u32(bytes, DATA_OFFSET),
                        bytes.getInt(IMAGE_SEQ))
                : null;
    }

    /** Reads either kind of header. A scan touches each once, so this passes the cache by. */
    static ByteBuffer readBytes(Device device, long at) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(BYTES);
        device.read(at, bytes);
        return bytes.rewind().order(ByteOrder.BIG_ENDIAN);
    }

    static boolean isSound(ByteBuffer header, int magic) {
        return header.getInt(0) == magic
                && Checksum.matches(header.getInt(HDR_CRC), Flash.crcFromOnes(header, 0, HDR_CRC));
    }
}
