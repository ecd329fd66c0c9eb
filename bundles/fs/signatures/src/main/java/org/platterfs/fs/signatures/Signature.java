package org.platterfs.fs.signatures;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.spi.Device;
import org.platterfs.spi.Recognition;
import org.platterfs.support.unix.Fields;

/** How one format is known. Offsets are in bytes from the start of the device, or from its end if they are negative. */
final class Signature {
    private static final int ABSENT = -1;

    private final String type;
    private final String description;
    private final List<Mark> marks = new ArrayList<>(2);
    private Recognition.Confidence confidence = Recognition.Confidence.WEAK;
    private int uuidAt = ABSENT;
    private int labelAt = ABSENT;
    private int labelBytes;

    private record Mark(int at, ByteBuffer bytes) {}

    Signature(String type, String description) {
        this.type = type;
        this.description = description;
    }

    Signature text(int at, String text) {
        marks.add(new Mark(at, ByteBuffer.wrap(text.getBytes(ISO_8859_1))));
        return this;
    }

    Signature hex(int at, String digits) {
        marks.add(new Mark(at, ByteBuffer.wrap(HexFormat.of().parseHex(digits))));
        return this;
    }

    Signature uuid(int at) {
        uuidAt = at;
        return this;
    }

    Signature label(int at, int maxBytes) {
        labelAt = at;
        labelBytes = maxBytes;
        return this;
    }

    /** Makes it win over a filesystem that is found in the same place. */
    Signature outranking() {
        confidence = Recognition.Confidence.PREFERRED;
        return this;
    }

    /** Describes the first of some formats that a device has, or returns null. */
    static @Nullable Finding first(List<Signature> candidates, Device device) throws IOException {
        for (Signature signature : candidates) {
            if (signature.isOn(device)) {
                return signature.describe(device);
            }
        }
        return null;
    }

    private boolean isOn(Device device) throws IOException {
        for (Mark mark : marks) {
            int length = mark.bytes().limit();
            long at = mark.at() < 0 ? device.size() + mark.at() : mark.at();
            if (at < 0
                    || at + length > device.size()
                    || !device.read(at, length).equals(mark.bytes())) {
                return false;
            }
        }
        return true;
    }

    private Finding describe(Device device) throws IOException {
        String label =
                has(device, labelAt, labelBytes) ? Fields.text(device.read(labelAt, labelBytes), 0, labelBytes) : "";
        String uuid = has(device, uuidAt, 16) ? Fields.uuid(device.read(uuidAt, 16), 0) : "";
        return new Finding(new Recognition(confidence, type, label, uuid), description);
    }

    private static boolean has(Device device, int at, int length) {
        return at != ABSENT && at + length <= device.size();
    }
}
