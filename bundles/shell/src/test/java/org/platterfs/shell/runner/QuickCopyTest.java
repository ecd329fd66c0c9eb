package org.platterfs.shell.runner;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.Feature;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;

/** Copies that are long enough to read ahead, and to take small files whole. */
@Timeout(120)
class QuickCopyTest {
    private final Scripted image = new Scripted();

    @TempDir
    Path work;

    private Prompted shell;

    @BeforeEach
    void start() {
        shell = new Prompted(work, image);
        shell.ok("mount -r -t scripted none m", "mount -t memory none ram");
    }

    @AfterEach
    void stop() throws IOException {
        shell.close();
    }

    @Test
    void filesOfEverySizeGoThereAndBack() throws IOException {
        Random random = new Random(1);
        for (int i = 0; i < 700; i++) {
            Path file = Files.createDirectories(work.resolve("tree/d" + i % 7)).resolve("f" + i);
            int size = i % 100 < 3 ? 256 * 1024 - 1 + i % 100 : random.nextInt(1 << random.nextInt(17));
            Files.write(file, SampleTree.noise(random, size));
            Files.setAttribute(file, "unix:mode", i % 5 == 0 ? 04555 : 0400 | random.nextInt(0400));
            Files.setLastModifiedTime(file, FileTime.from(SampleTree.TIME.plusSeconds(i)));
        }
        shell.ok("cp -a tree ram/copy", "cp -a ram/copy back");
        Set<Feature> features = Set.of(Feature.MODES);
        Trees.assertSame(
                Trees.describe(shell.rig.host(work.resolve("tree")), features, true),
                Trees.describe(shell.rig.host(work.resolve("back")), features, true));
    }

    @Test
    void aSmallFileKeepsItsHoles() throws IOException {
        Path tree = Files.createDirectory(work.resolve("tree"));
        Files.writeString(tree.resolve("first"), "text");
        Files.write(tree.resolve("sparse"), new byte[200_000]);
        shell.ok("cp -a tree ram/copy");
        assertThat(shell.rig.host(work.resolve("ram/copy/sparse")).stat())
                .extracting(stat -> stat.size(), stat -> stat.allocatedBytes())
                .containsExactly(200_000L, 0L);
    }

    @Test
    void aFailureWhileReadingAheadUndoesTheCopyAndLeavesNothingOpen() {
        for (int i = 1000; i < 2000; i++) {
            image.root.with(
                    "d" + i, image.directory().with("a", image.file("a")).with("b", image.file("b")));
        }
        image.root.with("d1200x", image.directory().with("a", image.file("a")).with("bad", image.damaged("x", 0)));
        assertThat(shell.fails("cp -a m ram/copy")).isEqualTo("cp: m/d1200x/bad: corrupt: bad block\n");
        assertThat(shell.ok("ls ram")).isEmpty();
        image.root.with("d1100x", image.directory().with("..", image.file("")));
        assertThat(shell.fails("cp -a m ram/copy")).contains("m/d1100x", "an entry is named '..'");
        assertThat(shell.ok("ls ram", "umount m", "umount ram")).isEmpty();
    }

    @Test
    void anAttributeThatIsTooLargeForTheHostDoesNotEndTheCopy() throws IOException {
        shell.ok("mkdir ram/tree", "touch ram/tree/a ram/tree/b");
        shell.rig.host(work.resolve("ram/tree/a")).setXattr("user.large", new byte[60_000]);
        assertThat(shell.run("cp -a ram/tree out").status()).isZero();
        assertThat(work.resolve("out").toFile().list()).containsExactlyInAnyOrder("a", "b");
    }
}
