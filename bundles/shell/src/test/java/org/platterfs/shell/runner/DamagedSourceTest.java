package org.platterfs.shell.runner;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.support.conformance.NativeTools;

class DamagedSourceTest {
    private final Scripted image = new Scripted();

    @TempDir
    Path work;

    private Prompted shell;

    @BeforeEach
    void start() {
        shell = new Prompted(work, image);
        shell.ok("mount -r -t scripted none m");
    }

    @AfterEach
    void stop() throws IOException {
        shell.close();
    }

    @Test
    void savesWhatCanBeReadAndListsTheRest() {
        image.root
                .with("a", image.file("first"))
                .with("bad", image.damaged("x".repeat(20_000), 9000))
                .with("worse", image.damaged("x", 0))
                .with("z", image.directory().with("last", image.file("last")));
        assertThat(shell.fails("cp -a m out").lines())
                .containsExactlyInAnyOrder(
                        "cp: m/bad: corrupt: bad block; its first 8192 bytes are in bad.partial",
                        "cp: m/worse: corrupt: bad block");
        assertThat(work.resolve("out").toFile().list()).containsExactlyInAnyOrder("a", "bad.partial", "z");
        assertThat(work.resolve("out/bad.partial")).hasContent("x".repeat(8192));
        assertThat(work.resolve("out/z/last")).hasContent("last");
    }

    @Test
    void savesWhatLiesBetweenAndBehindBadBlocks() {
        image.root.with("f", image.damaged("x".repeat(2_000_000), 0, 1, 9000, 1_000_000, 1_500_000, 1_500_001));
        assertThat(shell.fails("cp m/f ."))
                .contains("it is in f.partial but for 1003520 bytes, the first of them at 0");
        byte[] expected = "x".repeat(2_000_000).getBytes(UTF_8);
        Arrays.fill(expected, 0, 4096, (byte) 0);
        Arrays.fill(expected, 2 * 4096, 245 * 4096, (byte) 0);
        Arrays.fill(expected, 366 * 4096, 367 * 4096, (byte) 0);
        assertThat(work.resolve("f.partial")).hasBinaryContent(expected);
    }

    @Test
    void aFailedCopyLeavesTheFileItWasToReplace() throws IOException {
        image.root.with("f", image.damaged("new", 0));
        Files.writeString(work.resolve("f"), "old");
        shell.fails("cp m/f .");
        assertThat(work.resolve("f")).hasContent("old");
        assertThat(work.toFile().list()).containsExactly("f");
    }

    @Test
    void namesAndLinksDoNotLeadOutside() throws IOException {
        Path outside = Files.createDirectory(work.resolve("outside"));
        Files.writeString(outside.resolve("victim"), "safe");
        image.root
                .with("../outside/a", image.file("evil"))
                .with("..", image.directory().with("b", image.file("evil")))
                .with("d", image.link(outside))
                .with("d", image.directory().with("c", image.file("evil")))
                .with("f", image.link(outside.resolve("victim")))
                .with("f", image.file("evil"))
                .with("good", image.file("good"));
        shell.fails("cp -a m/. out");
        shell.fails("cp -a m/. out");
        assertThat(outside.toFile().list()).containsExactly("victim");
        assertThat(outside.resolve("victim")).hasContent("safe");
        assertThat(work.toFile().list()).containsExactlyInAnyOrder("out", "outside");
        assertThat(work.resolve("out/good")).hasContent("good");
    }

    @Test
    void linksLeftByAnEarlierCopyAreNotFollowed() throws IOException {
        Path outside = Files.createDirectory(work.resolve("outside"));
        Path out = Files.createDirectory(work.resolve("out"));
        Files.createSymbolicLink(out.resolve("d"), outside);
        Files.createSymbolicLink(out.resolve("f"), outside.resolve("new"));
        image.root.with("d", image.directory().with("c", image.file("c"))).with("f", image.file("f"));
        assertThat(shell.fails("cp -r m/d m/f out")).contains("cannot overwrite a symlink with the directory m/d");
        assertThat(outside).isEmptyDirectory();
        assertThat(out.resolve("f")).hasContent("f");
    }

    @Test
    void anEntryOfTheWrongTypeLosesNothingInSilence() {
        image.root
                .with("file", FileType.DIRECTORY, image.file("content"))
                .with("folder", FileType.FILE, image.directory().with("inner", image.file("inner")));
        assertThat(shell.fails("cp -a m out"))
                .isEqualTo(
                        "cp: m/folder: corrupt: it is a directory, but is not listed as one; name it to go inside\n");
        assertThat(work.resolve("out/file")).hasContent("content");
        shell.ok("cp -a m/folder out");
        assertThat(work.resolve("out/folder/inner")).hasContent("inner");
    }

    @Test
    void aDirectoryThatHoldsItselfIsReported() {
        Scripted.Item loop = image.directory();
        image.root.with("a", loop.with("again", loop).with("f", image.file("f")));
        assertThat(shell.fails("cp -a m out")).contains("m/a/again");
        assertThat(work.resolve("out/a/f")).hasContent("f");
    }

    @Test
    void sharedDirectoriesDoNotMultiplyWithoutEnd() {
        Scripted.Item top = image.root;
        for (int level = 0; level < 60; level++) {
            Scripted.Item below = image.directory();
            top.with("a", below).with("b", below);
            top = below;
        }
        assertThat(shell.fails("du -s m")).isNotEmpty();
    }

    @Test
    void deepTreesNeedNoStack() {
        Scripted.Item top = image.root;
        for (int level = 0; level < 10_000; level++) {
            Scripted.Item below = image.directory();
            top.with("d", below);
            top = below;
        }
        top.with("leaf", image.file("leaf"));
        String found = shell.ok("mount -t memory none ram", "cp -a m ram/copy", "find ram -type f");
        assertThat(found).isEqualTo("ram/copy/" + "d/".repeat(10_000) + "leaf\n");
        assertThat(shell.ok("rm -r ram/copy", "ls ram")).isEmpty();
    }

    @Test
    void namesThatAreNotUtf8AreCopiedAndStayDistinct() throws IOException {
        for (String hex : List.of("e8", "e9", "efbfbd", "edb3a9")) {
            image.root.with(Names.decode(HexFormat.of().parseHex(hex)), image.file(hex));
        }
        shell.ok("cp -a m out");
        assertThat(NativeTools.sh(work, "cd out; cat $'\\xe8' $'\\xe9' $'\\xef\\xbf\\xbd' $'\\xed\\xb3\\xa9'"))
                .isEqualTo("e8e9efbfbdedb3a9");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ls -lR m",
                "tree m",
                "stat m/* m/*/*",
                "find m",
                "du -a m",
                "sha256sum m/*/*",
                "cat m/*",
                "cp -rv m out",
                "rm -rv m/*",
                "ls -lR --json m",
                "stat --json m/*/*",
                "find m --json",
                "du -a --json m",
                "tree --json m"
            })
    void noCommandSendsANamesControlCharactersToATerminal(String command) {
        String name = "\033[2J\007" + (char) 0x9B;
        image.root.with(name, image.directory().with("f" + name, image.file("")).with("l" + name, image.link(name)));
        Prompted.Result result = shell.run(command, 80);
        assertThat(result.out() + result.err()).contains("1b[2J").doesNotContain("\033", "\007", String.valueOf((char)
                0x9B));
    }

    @Test
    void namesAreEscapedOnATerminalAndInJsonOnly() {
        String name = "a\033[2J\"" + Names.decode(new byte[] {(byte) 0xE9});
        image.root.with(name, image.file(""));
        assertThat(shell.run("ls m", 80).out()).isEqualTo("a\\x1b[2J\"\\xe9\n");
        assertThat(shell.ok("ls --json m")).contains("\"name\": \"a\\u001b[2J\\\"\\udce9\"");
        assertThat(shell.ok("ls m")).isEqualTo(name + "\n");
    }
}
