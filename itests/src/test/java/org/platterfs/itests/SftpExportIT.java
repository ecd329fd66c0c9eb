package org.platterfs.itests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.support.conformance.NativeTools;

/** OpenSSH's client, and Platter's own, against {@code platter sftp}. */
class SftpExportIT {
    @TempDir
    Path folder;

    private Command platter;
    private Process process;
    private String port;

    @BeforeEach
    void makeKeysAndImage() throws IOException {
        NativeTools.require("sftp", "ssh-keygen", "mke2fs");
        platter = new Command(
                folder, Map.of("XDG_STATE_HOME", folder.resolve("state").toString()));
        sh("""
                for name in user stranger limited; do ssh-keygen -q -t ed25519 -N '' -f $name; done
                { cat user.pub; echo "from=\\"192.0.2.1\\" $(cat limited.pub)"; } > authorized
                mkdir -p tree/pub/sub; echo secret > tree/secret; seq 200000 > tree/pub/sub/numbers
                ln -s ../secret tree/pub/up; ln -s "$PWD/tree/secret" tree/pub/absolute; ln -s .. tree/pub/parent
                mke2fs -q -t ext4 -d tree disk.img 16M
                """);
    }

    private String sh(String script) throws IOException {
        return NativeTools.sh(folder, script);
    }

    private void serve(String mode, String path) throws IOException {
        process = platter.builder("sftp", "-o", mode, "-p", "0", "--authorized-keys", "authorized", path)
                .redirectError(folder.resolve("log").toFile())
                .start();
        String line = process.inputReader(UTF_8).readLine();
        assertThat(line)
                .as(Files.readString(folder.resolve("log")))
                .matches("sftp://127\\.0\\.0\\.1:\\d+ ssh-ed25519 SHA256:.*");
        port = line.split("[: ]")[2];
        sh("echo \"[127.0.0.1]:" + port + " $(ssh-keygen -y -f state/platter/sftp-host-key)\" > known");
    }

    /** Returns what the client says, and last its exit status. */
    private String client(String program, String key, String arguments, String input) throws IOException {
        return NativeTools.sh(folder, """
                $1 -F none -o Port=$2 -i $3 -o IdentitiesOnly=yes -o IdentityAgent=none -o BatchMode=yes -o UserKnownHostsFile=known \\
                   -o GlobalKnownHostsFile=/dev/null -o StrictHostKeyChecking=yes $4 <<<"$5" && echo status 0 || echo status $?
                """, program, port, key, arguments, input);
    }

    private String sftp(String batch) throws IOException {
        return client("sftp", "user", "-b - 127.0.0.1", batch);
    }

    @AfterEach
    void stop() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }

    @Test
    void readOnlyClientsStayInsideAndChangeNothing() throws Exception {
        String snapshot = "find tree -printf '%p %m %s %T@ %n\\n'";
        String before = sh(snapshot);
        serve("ro", "tree/pub");
        assertThat(sftp("ls -l\nget -R sub got")).contains("absolute").endsWith("status 0\n");
        sh("diff -r tree/pub/sub got");
        assertThat(sftp("""
                -get ../secret leak
                -get /../secret leak
                -get up leak
                -get absolute leak
                -get parent/secret leak
                -put known new
                -put known sub/numbers
                -mkdir new
                -rm up
                -rename sub new
                -rename -l sub new
                -ln sub/numbers new
                -ln -s sub new
                -chmod 777 sub
                -chown -h 5 up
                -cp sub/numbers new
                """)).contains("Permission denied").endsWith("status 0\n");
        assertThat(folder.resolve("leak")).doesNotExist();
        assertThat(sh(snapshot)).isEqualTo(before);
        assertThat(client("sftp", "stranger", "127.0.0.1", "")).contains("Permission denied (publickey)");
        assertThat(client("sftp", "limited", "127.0.0.1", "")).contains("Permission denied (publickey)");
        assertThat(client("ssh", "user", "127.0.0.1 true", "")).contains("exec request failed");
    }

    @Test
    void writesToAnImageAndCommitsOnSigterm() throws Exception {
        serve("rw", "disk.img:/pub");
        sh("chmod 640 tree/secret; touch -d 2020-02-02 tree/secret");
        assertThat(sftp("""
                put -R tree/pub/sub copy
                put -p tree/secret a\\\\b
                put -pf tree/secret kept
                rename copy/numbers sub/numbers
                rmdir copy
                ln -s sub/numbers soft
                ln kept hard
                chown 12 kept
                rm up
                mkdir made
                -rmdir sub
                ls -ln
                """)).contains("\"/sub\": Failure").endsWith("status 0\n");
        platter.ok("-o", "identity=user,known-hosts=known", "cp", "-r", "sftp://127.0.0.1:" + port + "/:/sub", "got");
        process.destroy();
        assertThat(process.waitFor(1, TimeUnit.MINUTES)).isTrue();
        sh("e2fsck -fn disk.img; diff -r got tree/pub/sub");
        assertThat(sh("debugfs -R 'ls -l pub' disk.img"))
                .containsPattern("100640 \\(1\\) +12 .* 2-Feb-2020 00:00 hard")
                .containsPattern("40755 .* made")
                .contains("soft", "a\\x5cb")
                .doesNotContain(" up", "copy");
    }
}
