package org.platterfs.itests;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.support.conformance.NativeTools;

@Timeout(300)
class CommandLineIT {
    @TempDir
    Path work;

    private Command platter;

    @BeforeEach
    void copySample() throws IOException {
        platter = new Command(work);
        Files.copy(Built.SAMPLE, work.resolve("disk.img"));
    }

    @Test
    void drawsEveryVolumeAndLeavesNothingBehind() throws Exception {
        assertThat(platter.ok("tree", "disk.img"))
                .contains("disk.img:p1:/", "├── Read me first.txt", "disk.img:p2:/", "└── résumé.txt");
        assertThat(work.resolve("tmp")).isEmptyDirectory();
    }

    /** Both probes are sure, so this rests on the drivers' service rankings, which only a framework applies. */
    @Test
    void aFixedVhdGoesBeforeTheLuksVolumeThatFillsIt() throws Exception {
        NativeTools.require("cryptsetup", "qemu-img");
        NativeTools.sh(work, """
                truncate -s 8M raw; printf secret > key
                cryptsetup luksFormat -q --type luks1 --pbkdf-force-iterations 1000 raw key
                qemu-img convert -f raw -O vpc -o subformat=fixed,force_size raw disk.vhd
                """);
        assertThat(platter.ok("--key-file", "key", "lsblk", "disk.vhd")).containsSubsequence(" vhd", " luks1");
    }

    @Test
    void theLogAndStackTracesEscapeControlCharacters() throws Exception {
        Command.Result result = new Command(work, Map.of("PLATTER_OPTS", "-Dplatter.grace.seconds=log\033[2J"))
                .run("--verbose", "ls", "name\033[2J");
        assertThat(result.err())
                .contains("log\\x1b[2J", "Exception: name\\x1b[2J")
                .doesNotContain("\033");
    }

    @Test
    void namesSurviveTheCLocale() throws Exception {
        new Command(work, Map.of("LC_ALL", "C")).ok("cp", "disk.img:p2:/home/ada/résumé.txt", ".");
        assertThat(work.resolve("résumé.txt")).hasContent("Names need not be ASCII.");
    }

    @Test
    void exitStatusesAndMessages() throws Exception {
        assertThat(platter.run("cat", "disk.img:p2:/absent"))
                .isEqualTo(new Command.Result(1, "", "cat: disk.img:p2:/absent: No such file or directory\n"));
        assertThat(platter.run("--verbose", "cat", "absent").err()).contains("  at org.platterfs.");
        assertThat(platter.run("nonsense").status()).isEqualTo(2);
        assertThat(platter.run("--nonsense").status()).isEqualTo(2);
        assertThat(platter.run("-c", "ls\u00A0-l").err()).contains("no-break space");
        assertThat(platter.ok("--help")).contains("--key-file", "mkfs", "undeploy");
    }

    @Test
    void argumentsArriveAsTypedInsideAndOutsidePipes() throws Exception {
        String names = "007 1.10 null $MFT 'a\\b \"c\"' '*' é😀";
        String script = "mount -t memory none D:; mkdir D:\\DOS; cd D:\\DOS; touch " + names + "; ls " + names
                + " | cat; ls D:\\DOS\\0* | cat;"
                + "rm '*' && ls > D:\\list; cat D:/list | grep 1; x = 007; echo $x; each [null-] { ls -d /tmp/..$it || ls $x }";
        assertThat(platter.run("-c", script).out())
                .isEqualTo("$MFT\n*\n007\n1.10\na\\b \"c\"\nnull\né😀\nD:/DOS/007\n1.10\n007\n007\n");
    }

    @Test
    void aScriptStopsAtTheFirstFailureEvenInAPipe() throws Exception {
        Files.writeString(
                work.resolve("script"),
                "\uFEFF# café\r\ncat disk.img:p2:/etc/motd\r\n\r\ncat absent | cat\r\nmkdir after\r\n",
                UTF_16LE);
        assertThat(platter.run("-f", "script"))
                .isEqualTo(new Command.Result(
                        1, Built.MOTD, "cat: absent: No such file or directory\nplatter: script: stopped at line 4\n"));
        assertThat(work.resolve("after")).doesNotExist();
    }

    @Test
    void gogosOwnCommandsManageDrivers() throws Exception {
        String script = "mount disk.img:p2 /m; stop EXT; mount | grep waiting; start EXT; update EXT; cat /m/etc/motd";
        assertThat(platter.ok("-c", script.replace("EXT", "org.platterfs.fs.ext")))
                .endsWith("waiting for the ext driver\n" + Built.MOTD);
        assertThat(platter.run("undeploy", "org.platterfs.core").err()).contains("part of Platter itself");
    }

    @Test
    void aClosedPipeEndsTheCommandQuietly() throws Exception {
        Process cat = platter.builder("cat", "disk.img").start();
        cat.getInputStream().close();
        assertThat(cat.getErrorStream()).isEmpty();
        assertThat(cat.waitFor()).isEqualTo(141);
    }

    @Test
    void aFailedCommandChangesNothing() throws Exception {
        Files.writeString(work.resolve("good"), "good");
        Files.write(work.resolve("huge"), "x".repeat(1 << 20).getBytes(UTF_8));
        String before = platter.ok("-c", "ls -lR disk.img:p1:/; df disk.img:p1:/");
        assertThat(platter.run("cp", "good", "huge", "disk.img:p1:/").err()).contains("No space");
        assertThat(platter.run("rm", "disk.img:p1:/config.txt", "disk.img:p1:/absent")
                        .status())
                .isEqualTo(1);
        assertThat(platter.ok("-c", "ls -lR disk.img:p1:/; df disk.img:p1:/")).isEqualTo(before);
    }

    @Test
    void whatTheTargetCannotKeepIsReportedAndNotMovedAway() throws Exception {
        Command.Result copy = platter.run("cp", "-r", "disk.img:p2:/etc", "disk.img:p1:/");
        assertThat(copy)
                .isEqualTo(new Command.Result(
                        0, "", "cp: warning: the target could not keep: 1 symbolic link (left out)\n"));
        assertThat(platter.run("mv", "disk.img:p2:/etc", "disk.img:p1:/moved").err())
                .contains("cannot keep a symlink");
        assertThat(platter.ok("cat", "disk.img:p2:/etc/motd", "disk.img:p1:/etc/motd"))
                .isEqualTo(Built.MOTD + Built.MOTD);
    }

    @Test
    void theSameTreeGivesTheSameImage() throws Exception {
        Command reproducible = new Command(work, Map.of("SOURCE_DATE_EPOCH", "1700000000"));
        for (String name : List.of("a", "b")) {
            for (String file : name.equals("a") ? List.of("1", "2", "3") : List.of("3", "1", "2")) {
                Files.writeString(Files.createDirectories(work.resolve(name)).resolve(file), file);
            }
            reproducible.ok(
                    "-c",
                    "mkdisk --size 20M --table gpt --part rest:linux N.img; mkfs -t ext4 --owner 5:6 --from N N.img:p1"
                            .replace("N", name));
        }
        assertThat(Files.mismatch(work.resolve("a.img"), work.resolve("b.img"))).isEqualTo(-1);
        assertThat(platter.ok("-c", "convert a.img:p1 part; stat -c %u:%g,%Y part:/2"))
                .isEqualTo("5:6,1700000000\n");
        assertThat(platter.run("mkfs", "-t", "ext4", "a.img:p1").err()).contains("--force");
    }
}
