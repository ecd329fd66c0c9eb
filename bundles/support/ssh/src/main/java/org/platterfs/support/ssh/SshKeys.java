package org.platterfs.support.ssh;

import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import org.apache.sshd.common.NamedResource;
import org.apache.sshd.common.config.keys.FilePasswordProvider;
import org.apache.sshd.common.util.security.SecurityUtils;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;

/** Key files in the formats of OpenSSH. */
public final class SshKeys {
    private static final int MAX_FILE_BYTES = 1 << 20;

    private SshKeys() {}

    /** Adds Ed25519 to SSHD. This must come before any other use of it, since it lists the types of key only once. */
    public static void setUp() {
        SecurityUtils.registerSecurityProvider(new Ed25519Registrar());
    }

    /** Returns one of the files in which OpenSSH keeps the user's keys. */
    public static Path userFile(String name) {
        return Path.of(requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home")), ".ssh", name);
    }

    /** Reads a private key. The passphrase is asked for only if the key has one. */
    public static KeyPair read(Path file, FilePasswordProvider passphrase) throws IOException {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MAX_FILE_BYTES);
        } catch (IOException e) {
            throw new VfsException(Fault.INVALID, file.toString(), VfsException.reason(e));
        }
        Iterable<KeyPair> pairs;
        try {
            pairs = SecurityUtils.loadKeyPairIdentities(
                    null, NamedResource.ofName(file.toString()), new ByteArrayInputStream(bytes), passphrase);
        } catch (IOException | GeneralSecurityException | RuntimeException e) {
            throw new VfsException(
                    Fault.LOCKED, file.toString(), "the key is damaged, or its passphrase is wrong or missing");
        }
        if (pairs == null || !pairs.iterator().hasNext()) {
            boolean utf16 = bytes.length > 1 && bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE;
            throw new VfsException(
                    Fault.INVALID,
                    file.toString(),
                    utf16 ? "it is UTF-16 text: save the key as UTF-8" : "not a private key");
        }
        return pairs.iterator().next();
    }
}
