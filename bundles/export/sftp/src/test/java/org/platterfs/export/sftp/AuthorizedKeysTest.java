package org.platterfs.export.sftp;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPairGenerator;
import java.security.PublicKey;
import java.util.ArrayList;
import java.util.List;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.platterfs.support.ssh.SshKeys;

class AuthorizedKeysTest {
    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-16LE,true", "ISO-8859-1,false"})
    void readsAKeyAsAnEditorSavedIt(String charset, boolean marked, @TempDir Path folder) throws Exception {
        SshKeys.setUp();
        PublicKey key =
                KeyPairGenerator.getInstance("Ed25519").generateKeyPair().getPublic();
        String text = (marked ? "\uFEFF" : "") + PublicKeyEntry.toString(key) + " zoé\r\n";
        Path file = Files.write(folder.resolve("key.pub"), text.getBytes(Charset.forName(charset)));
        List<String> warnings = new ArrayList<>();
        assertThat(AuthorizedKeys.read(file, warnings::add)).containsExactly(key);
        assertThat(warnings).isEmpty();
    }
}
