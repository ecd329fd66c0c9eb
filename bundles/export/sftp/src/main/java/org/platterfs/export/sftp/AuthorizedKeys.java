package org.platterfs.export.sftp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.sshd.common.config.keys.AuthorizedKeyEntry;
import org.apache.sshd.common.config.keys.PublicKeyEntryResolver;
import org.platterfs.shell.Text;

/** Reads a file in the format of OpenSSH's {@code authorized_keys}. */
final class AuthorizedKeys {
    /** The options that forbid only what this server never does. */
    private static final Set<String> HARMLESS = Set.of(
            "restrict", "no-agent-forwarding", "no-port-forwarding", "no-pty", "no-user-rc", "no-x11-forwarding");

    private AuthorizedKeys() {}

    static List<PublicKey> read(Path file, Consumer<String> warn) throws IOException {
        List<String> lines = Files.exists(file) ? textOf(file).lines().toList() : List.of();
        List<PublicKey> keys = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            try {
                AuthorizedKeyEntry entry = AuthorizedKeyEntry.parseAuthorizedKeyEntry(lines.get(i));
                if (entry == null) {
                    continue;
                }
                if (entry.getLoginOptions().keySet().stream()
                        .allMatch(option -> HARMLESS.contains(option.toLowerCase(Locale.ROOT)))) {
                    keys.add(entry.resolvePublicKey(null, PublicKeyEntryResolver.FAILING));
                } else {
                    warn.accept(file + ": line " + (i + 1) + " is left out, because its options would not be enforced");
                }
            } catch (IOException | GeneralSecurityException | RuntimeException e) {
                warn.accept(file + ": line " + (i + 1) + " is no public key");
            }
        }
        if (keys.isEmpty()) {
            throw new FileSystemException(
                    file.toString(), null, "no key that may log in: give one with --authorized-keys FILE.pub");
        }
        return keys;
    }

    /** Windows saves a key with a byte-order mark, or as UTF-16. To OpenSSH, a comment may be in any encoding. */
    private static String textOf(Path file) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        try {
            return Text.decode(file.toString(), bytes);
        } catch (FileSystemException notUnicode) {
            return new String(bytes, ISO_8859_1);
        }
    }
}
