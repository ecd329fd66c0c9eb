package org.platterfs.block.luks;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Locale;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.ExtendedDigest;
import org.bouncycastle.crypto.digests.RIPEMD160Digest;
import org.bouncycastle.crypto.digests.WhirlpoolDigest;
import org.platterfs.api.UnsupportedFeatureException;

/** The hash functions, by the names that cryptsetup uses. Those that the JDK has are its own, which are much faster. */
final class Hashes {
    private Hashes() {}

    static Digest named(String name) throws UnsupportedFeatureException {
        try {
            return switch (name.toLowerCase(Locale.ROOT)) {
                case "sha1", "sha224", "sha256" ->
                    new JdkDigest(MessageDigest.getInstance("SHA-" + name.substring(3)), 64);
                case "sha384", "sha512" -> new JdkDigest(MessageDigest.getInstance("SHA-" + name.substring(3)), 128);
                case "ripemd160" -> new RIPEMD160Digest();
                case "whirlpool" -> new WhirlpoolDigest();
                default -> throw new NoSuchAlgorithmException();
            };
        } catch (NoSuchAlgorithmException e) {
            throw new UnsupportedFeatureException("LUKS with the hash " + name);
        }
    }

    static double secondsPerHmac(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "whirlpool" -> 15e-6;
            case "sha384", "sha512", "ripemd160" -> 4e-6;
            default -> 2.2e-6;
        };
    }

    static byte[] digest(String name, byte[] bytes) throws UnsupportedFeatureException {
        Digest digest = named(name);
        byte[] sum = new byte[digest.getDigestSize()];
        digest.update(bytes, 0, bytes.length);
        digest.doFinal(sum, 0);
        return sum;
    }

    private record JdkDigest(MessageDigest digest, int blockBytes) implements ExtendedDigest {
        @Override
        public int getByteLength() {
            return blockBytes;
        }

        @Override
        public String getAlgorithmName() {
            return digest.getAlgorithm();
        }

        @Override
        public int getDigestSize() {
            return digest.getDigestLength();
        }

        @Override
        public void update(byte input) {
            digest.update(input);
        }

        @Override
        public void update(byte[] input, int offset, int length) {
            digest.update(input, offset, length);
        }

        @Override
        public int doFinal(byte[] output, int offset) {
            System.arraycopy(digest.digest(), 0, output, offset, getDigestSize());
            return getDigestSize();
        }

        @Override
        public void reset() {
            digest.reset();
        }
    }
}
