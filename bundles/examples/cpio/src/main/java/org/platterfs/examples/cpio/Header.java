package org.platterfs.examples.cpio;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HexFormat;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.Device;

/**
 * The header of one member, in the "newc" format: a magic number, then thirteen fields of eight hexadecimal digits.
 *
 * @param identity the device and inode numbers, which the hard links of a file share
 * @param checksum the sum of the content's bytes, or -1 if the archive has none
 */
record Header(
        String name,
        String identity,
        int mode,
        long uid,
        long gid,
        long links,
        Instant modified,
        int major,
        int minor,
        long dataOffset,
        long size,
        long checksum) {
    static final int BYTES = 110;
    private static final Pattern NEWC = Pattern.compile("07070[12]\\p{XDigit}{104}");

    static boolean isAt(Device device, long offset) throws IOException {
        return NEWC.matcher(ISO_8859_1.decode(device.read(offset, BYTES))).matches();
    }

    static Header read(Device device, long offset) throws IOException {
        if (!isAt(device, offset)) {
            throw new CorruptException("cpio: there is no newc header at byte " + offset);
        }
        String text = ISO_8859_1.decode(device.read(offset, BYTES)).toString();
        long[] field = IntStream.range(0, 13)
                .mapToLong(i -> HexFormat.fromHexDigitsToLong(text, 6 + 8 * i, 14 + 8 * i))
                .toArray();
        int nameBytes = (int) CorruptException.requireRange("cpio: the length of a name", field[11], 1, 4096);
        String name = Names.decode(device.read(offset + BYTES, nameBytes), 0, nameBytes - 1);
        String identity = field[7] + ":" + field[8] + ":" + field[0];
        long checksum = text.charAt(5) == '2' ? field[12] : -1;
        return new Header(
                name,
                identity,
                (int) field[1],
                field[2],
                field[3],
                field[4],
                Instant.ofEpochSecond(field[5]),
                (int) field[9],
                (int) field[10],
                padded(offset + BYTES + nameBytes),
                field[6],
                checksum);
    }

    FileType type() {
        return requireNonNullElse(FileType.ofMode(mode), FileType.FILE);
    }

    long next() {
        return padded(dataOffset + size);
    }

    private static long padded(long offset) {
        return (offset + 3) & ~3L;
    }

    void verify(Device device) throws IOException {
        int sum = 0;
        for (long done = 0; checksum >= 0 && done < size; done += 65536) {
            ByteBuffer part = ByteBuffer.allocate((int) Math.min(65536, size - done));
            device.read(dataOffset + done, part);
            for (byte b : part.array()) {
                sum += Byte.toUnsignedInt(b);
            }
        }
        if (checksum >= 0 && !Checksum.matches(checksum, Integer.toUnsignedLong(sum))) {
            throw CorruptException.mismatch("cpio: the checksum of " + name, Integer.toUnsignedLong(sum), checksum);
        }
    }
}
