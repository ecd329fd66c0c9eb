package org.platterfs.block.luks;

import java.io.IOException;
import org.bouncycastle.crypto.generators.Argon2BytesGenerator;
import org.bouncycastle.crypto.generators.PKCS5S2ParametersGenerator;
import org.bouncycastle.crypto.params.Argon2Parameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.platterfs.api.UnsupportedFeatureException;

/** A key derivation. Its cost comes from the image, so it is to be weighed before it is run. */
sealed interface Kdf {
    byte[] derive(byte[] passphrase, int bytes) throws IOException;

    /** Returns about how long {@link #derive} takes on a slow processor. It measures nothing, so that every machine decides alike. */
    double seconds(int bytes) throws UnsupportedFeatureException;

    record Pbkdf2(String hash, byte[] salt, int iterations) implements Kdf {
        @Override
        public double seconds(int bytes) throws UnsupportedFeatureException {
            int digestBytes = Hashes.named(hash).getDigestSize();
            int blocks = (bytes + digestBytes - 1) / digestBytes;
            return Integer.toUnsignedLong(iterations) * blocks * Hashes.secondsPerHmac(hash);
        }

        @Override
        public byte[] derive(byte[] passphrase, int bytes) throws IOException {
            if (iterations < 1) {
                throw new UnsupportedFeatureException(
                        "LUKS with " + Integer.toUnsignedString(iterations) + " iterations of PBKDF2");
            }
            PKCS5S2ParametersGenerator generator = new PKCS5S2ParametersGenerator(Hashes.named(hash));
            generator.init(passphrase, salt, iterations);
            return ((KeyParameter) generator.generateDerivedParameters(8 * bytes)).getKey();
        }
    }

    record Argon2(boolean hybrid, byte[] salt, int passes, int kibibytes, int lanes) implements Kdf {
        private static final double SECONDS_PER_KIBIBYTE = 2.2e-6;
        private static final int MAX_LANES = 64;

        @Override
        public double seconds(int bytes) {
            return SECONDS_PER_KIBIBYTE * passes * kibibytes;
        }

        @Override
        public byte[] derive(byte[] passphrase, int bytes) throws IOException {
            if (passes < 1 || lanes < 1 || lanes > MAX_LANES || kibibytes < 8 * lanes) {
                throw new UnsupportedFeatureException(
                        "LUKS with " + passes + " passes of Argon2 over " + kibibytes + " KiB in " + lanes + " lanes");
            }
            // Each block of 1 KiB is an object, and the rest of the program needs room too.
            long needed = kibibytes * 1100L + (96 << 20);
            if (needed > Runtime.getRuntime().maxMemory()) {
                throw new UnsupportedFeatureException(
                        "its Argon2 key slot needs a larger heap: run Java with -Xmx" + (needed >> 20) * 3 / 2 + "m");
            }
            Argon2BytesGenerator generator = new Argon2BytesGenerator();
            generator.init(new Argon2Parameters.Builder(hybrid ? Argon2Parameters.ARGON2_id : Argon2Parameters.ARGON2_i)
                    .withVersion(Argon2Parameters.ARGON2_VERSION_13)
                    .withSalt(salt)
                    .withIterations(passes)
                    .withMemoryAsKB(kibibytes)
                    .withParallelism(lanes)
                    .build());
            byte[] key = new byte[bytes];
            generator.generateBytes(passphrase, key);
            return key;
        }
    }
}
