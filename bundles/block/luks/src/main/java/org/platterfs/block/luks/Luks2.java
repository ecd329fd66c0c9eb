package org.platterfs.block.luks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.Device;

/** The headers of the LUKS2 On-Disk Format Specification: a binary part, and JSON. */
final class Luks2 {
    private static final int HDR_SIZE = 8;
    private static final int SEQID = 16;
    private static final int CSUM_ALG = 72;
    private static final int CSUM = 448;
    private static final int CSUM_BYTES = 64;
    private static final int JSON = 4096;
    private static final int MAX_SLOTS = 32;

    private Luks2() {}

    static Layout read(Device device) throws IOException {
        Json newest = null;
        long sequence = -1;
        IOException damage = null;
        for (BinaryHeader header : BinaryHeader.all(device)) {
            try {
                if (newest == null || header.fields().getLong(SEQID) > sequence) {
                    newest = checked(device, header);
                    sequence = header.fields().getLong(SEQID);
                }
            } catch (CorruptException | UnsupportedFeatureException e) {
                damage = e;
            }
        }
        if (newest == null) {
            throw requireNonNull(damage);
        }
        return layout(newest);
    }

    private static Json checked(Device device, BinaryHeader header) throws IOException {
        byte[] bytes = new byte
                [(int) CorruptException.requireRange(
                        "luks2: hdr_size", header.fields().getLong(HDR_SIZE), 16 << 10, 4 << 20)];
        device.read(header.offset(), bytes.length).get(bytes);
        Arrays.fill(bytes, CSUM, CSUM + CSUM_BYTES, (byte) 0);
        byte[] sum = Hashes.digest(header.text(CSUM_ALG, 32), bytes);
        if (!Checksum.matches(ByteBuffer.wrap(header.bytes(CSUM, sum.length)), ByteBuffer.wrap(sum))) {
            throw new CorruptException("luks2: the header at byte " + header.offset() + " fails its checksum");
        }
        return Json.parse(new String(bytes, JSON, bytes.length - JSON, UTF_8).split("\0", 2)[0]);
    }

    private static Layout layout(Json root) throws IOException {
        Json config = root.object("config");
        List<String> required =
                config.has("requirements") ? config.object("requirements").texts("mandatory") : List.of();
        Json segments = root.object("segments");
        if (!required.isEmpty() || segments.keys().size() != 1) {
            throw new UnsupportedFeatureException(
                    "luks2: " + (required.isEmpty() ? "several segments" : String.join(", ", required)));
        }
        String number = segments.keys().get(0);
        Json segment = segments.object(number);
        if (!segment.text("type").equals("crypt") || segment.has("integrity")) {
            throw new UnsupportedFeatureException("luks2: "
                    + (segment.has("integrity") ? "integrity protection" : "segment of type " + segment.text("type")));
        } else if (segment.number("offset") == 0) {
            throw new UnsupportedFeatureException("luks2: a detached header, which has no data behind it");
        }
        requireDataAfterKeys(root, segment.number("offset"));
        long sectorBytes = segment.number("sector_size");
        if (sectorBytes < 512 || sectorBytes > 4096 || Long.bitCount(sectorBytes) != 1) {
            throw new CorruptException("luks2: sector_size is " + sectorBytes);
        }
        Json digest = digestOf(root.object("digests"), number);
        List<KeySlot> slots = new ArrayList<>();
        for (Json slot : inOrder(root.object("keyslots"), digest.texts("keyslots"))) {
            slots.add(slot(slot));
            SectorCipher.requireKnown(
                    segment.text("encryption"), slots.get(slots.size() - 1).keyBytes());
        }
        byte[] expected = digest.bytes("digest");
        CorruptException.requireRange("luks2: the digest's length", expected.length, 16, 64);
        long size = segment.text("size").equals("dynamic") ? -1 : segment.number("size");
        return new Layout(
                segment.text("encryption"),
                segment.number("offset"),
                size,
                (int) sectorBytes,
                segment.number("iv_tweak"),
                slots,
                new Layout.KeyDigest(kdf(digest), expected));
    }

    private static void requireDataAfterKeys(Json root, long offset) throws CorruptException {
        Json config = root.object("config");
        Layout.requireDataAfter(
                offset,
                "the room for headers and key slots",
                2 * (JSON + config.number("json_size")) + config.number("keyslots_size"));
        Json slots = root.object("keyslots");
        for (String key : slots.keys()) {
            Json area = slots.object(key).object("area");
            Layout.requireDataAfter(offset, "a key slot", area.number("offset") + area.number("size"));
        }
    }

    /** Slots of priority 2 go first. One of priority 0 is only for a user who names it. */
    private static List<Json> inOrder(Json slots, List<String> keys) throws CorruptException {
        List<Json> ordered = new ArrayList<>();
        for (int priority = 2; priority > 0; priority--) {
            for (String key : keys.stream().limit(MAX_SLOTS).toList()) {
                Json slot = slots.object(key);
                if ((slot.has("priority") ? slot.number("priority") : 1) == priority) {
                    ordered.add(slot);
                }
            }
        }
        return ordered;
    }

    private static Json digestOf(Json digests, String segment) throws CorruptException {
        for (String key : digests.keys()) {
            if (digests.object(key).texts("segments").contains(segment)) {
                return digests.object(key);
            }
        }
        throw new CorruptException("luks2: no digest belongs to the segment");
    }

    private static KeySlot slot(Json slot) throws IOException {
        Json area = slot.object("area");
        Json splitter = slot.object("af");
        if (!slot.text("type").equals("luks2")
                || !area.text("type").equals("raw")
                || !splitter.text("type").equals("luks1")) {
            throw new UnsupportedFeatureException("luks2: key slot of type " + slot.text("type"));
        }
        return new KeySlot(
                kdf(slot.object("kdf")),
                area.text("encryption"),
                area.count("key_size"),
                area.number("offset"),
                slot.count("key_size"),
                splitter.count("stripes"),
                splitter.text("hash"));
    }

    private static Kdf kdf(Json kdf) throws IOException {
        return switch (kdf.text("type")) {
            case "pbkdf2" -> new Kdf.Pbkdf2(kdf.text("hash"), kdf.bytes("salt"), kdf.count("iterations"));
            case "argon2i", "argon2id" ->
                new Kdf.Argon2(
                        kdf.text("type").endsWith("d"),
                        kdf.bytes("salt"),
                        kdf.count("time"),
                        kdf.count("memory"),
                        kdf.count("cpus"));
            default -> throw new UnsupportedFeatureException("luks2: key derivation by " + kdf.text("type"));
        };
    }
}
