package org.platterfs.block.luks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;

/** The header of the LUKS1 On-Disk Format Specification. */
final class Luks1 {
    private static final int CIPHER_NAME = 8;
    private static final int CIPHER_MODE = 40;
    private static final int HASH_SPEC = 72;
    private static final int PAYLOAD_OFFSET = 104;
    private static final int KEY_BYTES = 108;
    private static final int MK_DIGEST = 112;
    private static final int MK_DIGEST_SALT = 132;
    private static final int MK_DIGEST_ITER = 164;
    private static final int KEY_SLOTS = 208;
    private static final int SLOT_BYTES = 48;
    private static final int ENABLED = 0x00AC_71F3;

    private Luks1() {}

    static Layout read(Device device) throws IOException {
        BinaryHeader header = requireNonNull(BinaryHeader.first(device));
        ByteBuffer fields = header.fields();
        String cipher = header.text(CIPHER_NAME, 32) + "-" + header.text(CIPHER_MODE, 32);
        String hash = header.text(HASH_SPEC, 32);
        int keyBytes = fields.getInt(KEY_BYTES);
        SectorCipher.requireKnown(cipher, keyBytes);
        List<KeySlot> slots = new ArrayList<>();
        for (int at = KEY_SLOTS; at < BinaryHeader.BYTES; at += SLOT_BYTES) {
            if (fields.getInt(at) == ENABLED) {
                Kdf kdf = new Kdf.Pbkdf2(hash, header.bytes(at + 8, 32), fields.getInt(at + 4));
                slots.add(new KeySlot(
                        kdf,
                        cipher,
                        keyBytes,
                        Integer.toUnsignedLong(fields.getInt(at + 40)) * 512,
                        keyBytes,
                        fields.getInt(at + 44),
                        hash));
            }
        }
        if (fields.getInt(PAYLOAD_OFFSET) == 0) {
            throw new UnsupportedFeatureException("luks1: a detached header, which has no data behind it");
        }
        long payload = Integer.toUnsignedLong(fields.getInt(PAYLOAD_OFFSET)) * 512;
        Layout.requireDataAfter(payload, "the header", BinaryHeader.BYTES);
        for (KeySlot slot : slots) {
            Layout.requireDataAfter(payload, "a key slot", slot.end());
        }
        Kdf digest = new Kdf.Pbkdf2(hash, header.bytes(MK_DIGEST_SALT, 32), fields.getInt(MK_DIGEST_ITER));
        return new Layout(
                cipher, payload, -1, 512, 0, slots, new Layout.KeyDigest(digest, header.bytes(MK_DIGEST, 20)));
    }
}
