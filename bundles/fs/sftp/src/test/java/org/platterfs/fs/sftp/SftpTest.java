package org.platterfs.fs.sftp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.Names;
import org.platterfs.api.OpenFile;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

class SftpTest {
    @TempDir
    Path served;

    @TempDir
    Path folder;

    private final Rig rig = Rig.with(new SftpDriver());
    private OpenSsh server;

    @BeforeEach
    void start() throws IOException {
        server = new OpenSsh(folder);
        Files.writeString(served.resolve("f"), "text");
    }

    @AfterEach
    void stop() throws IOException {
        try (OpenSsh stopped = server) {
            rig.close();
        }
    }

    private VfsPath mount() throws IOException {
        return server.mount(rig, served, "");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "rm known; is not in",
                "sed -i s/127.0.0.1/127.0.0.2/ known; is not in",
                "echo \"$(cut -d' ' -f1 known) $(cat user.pub)\" > known; differs from",
                "echo \"@revoked $(cat known)\" >> known; is revoked",
                "sed -i 's/^/@cert-authority /' known; is not in",
                "cp host user; does not let",
                "echo text > user; not a private key",
                "ssh-keygen -q -p -N unknown -f user; passphrase"
            })
    void refusesWithTheReason(String script, String reason) throws IOException {
        NativeTools.sh(folder, script);
        assertThatThrownBy(this::mount).hasMessageContaining(reason);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ed25519", "ecdsa", "rsa -b 2048"})
    void takesKeysWithAPassphraseAndHashedHosts(String type) throws IOException {
        NativeTools.sh(
                folder,
                "rm user; ssh-keygen -q -t $1 -a 2 -N $2 -f user; cp user.pub authorized; ssh-keygen -q -H -f known; echo 'no entry' >> known",
                type,
                Rig.PASSPHRASE);
        assertThat(Trees.names(mount())).containsExactly("f");
    }

    @Test
    void saysThatAKeyWasSavedAsUtf16() throws IOException {
        Path key = folder.resolve("user");
        Files.writeString(key, "\uFEFF" + Files.readString(key), StandardCharsets.UTF_16LE);
        assertThatThrownBy(this::mount).hasMessageContaining("save the key as UTF-8");
    }

    @Test
    void aNewReadOnlyFileIsWrittenWithoutAChangeOfMode() throws IOException {
        NativeTools.sh(folder, "sed -i 's/^/command=\"internal-sftp -P setstat,fsetstat\" /' authorized");
        VfsPath file = mount().child("new");
        try (OpenFile open = file.open(Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), 0400)) {
            open.write(UTF_8.encode("text"));
        }
        assertThat(NativeTools.sh(served, "stat -c %a new; cat new")).isEqualTo("400\ntext");
    }

    @Test
    void namesKeepTheirBytes() throws IOException {
        Trees.write(mount().child(Names.decode(new byte[] {'a', (byte) 0xFF, '\\'})), "odd");
        assertThat(NativeTools.sh(served, "cat $'a\\xff\\\\'; rm a*")).isEqualTo("odd");
    }

    @Test
    void afterADropOnlyWhatIsSurelyUnchangedGoesOn() throws IOException {
        VfsPath root = mount();
        Trees.write(root.child("changed"), "old");
        try (OpenFile same = root.child("f").open();
                OpenFile changed = root.child("changed").open()) {
            OpenFile written = root.child("new").open(StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            written.write(ByteBuffer.allocate(10));
            server.dropConnections();
            Files.writeString(served.resolve("changed"), "another");
            assertThat(Trees.read(same, 0, 10)).asString(UTF_8).isEqualTo("text");
            assertThatThrownBy(() -> Trees.read(changed, 0, 10)).hasMessageContaining("has changed");
            assertThatThrownBy(written::close).hasMessageContaining("connection was lost");
        }
    }

    @Test
    void aStalledConnectionIsReplaced() throws IOException {
        VfsPath root = server.mount(rig, served, "timeout=3");
        for (ProcessHandle process : server.connections()) {
            NativeTools.sh(folder, "kill -STOP $1", process.pid());
        }
        assertThat(Trees.read(root.child("f"))).asString(UTF_8).isEqualTo("text");
    }

    @Test
    void aSilentOrAbsentServerIsAnError() throws IOException {
        String url;
        String options = "timeout=0.3,identity=" + folder.resolve("user") + ",known-hosts=" + folder.resolve("known");
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            url = "sftp://127.0.0.1:" + silent.getLocalPort();
            assertThatThrownBy(() -> rig.root(url, options)).hasMessageContaining("silent for 0.3 s");
        }
        assertThatThrownBy(() -> rig.root(url, options)).hasMessageContaining("cannot connect");
    }
}
