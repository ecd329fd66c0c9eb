package org.platterfs.fs.ext;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.Fault;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

/** Journals that debugfs wrote, over a file of five blocks that each hold one letter. */
class JournalTest {
    private static final int BLOCK = 1024;

    @TempDir
    Path folder;

    private Path image;
    private long first;

    private void prepare(String options) throws IOException {
        Files.write(Files.createDirectory(folder.resolve("tree")).resolve("file"), blocks("-----"));
        for (String letters : List.of("aaaa", "b", "c", "d")) {
            Files.write(folder.resolve(letters), blocks(letters));
        }
        Files.write(
                folder.resolve("magic"),
                ByteBuffer.wrap(blocks("m")).putInt(0, Journal.MAGIC).array());
        image = Images.make(folder, 3072, "-b 1024 -d tree " + options);
        first = Images.ask(image, "bmap file 0");
    }

    private static byte[] blocks(String letters) {
        return letters.chars()
                .mapToObj(c -> Character.toString(c).repeat(BLOCK))
                .collect(Collectors.joining())
                .getBytes(UTF_8);
    }

    private String write(int block, String data) {
        return "journal_write -b " + (first + block) + " " + data;
    }

    private String letters(Rig rig, String options) throws IOException {
        byte[] bytes = Trees.read(rig.root(image, options).child("file"));
        return IntStream.range(0, 5)
                .mapToObj(i -> Character.toString(bytes[i * BLOCK + 9]))
                .collect(Collectors.joining());
    }

    private String letters() throws IOException {
        try (Rig rig = Images.rig()) {
            return letters(rig, "");
        }
    }

    private void damageJournalBlock(int block) throws IOException {
        Patches.write(image, Images.ask(image, "bmap <8> " + block) * BLOCK + 700, new byte[] {1});
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "-t ext3 | journal_open | revoke",
                "-t ext4 -O ^metadata_csum | journal_open | 64bit",
                "-t ext3 | journal_open -c | journal_checksum",
                "-t ext4 | journal_open -c -v 2 | checksum_v2",
                "-t ext4 -O ^64bit | journal_open -c -v 2 | checksum_v2",
                "-t ext4 | journal_open -c -v 3 | checksum_v3",
                "-t ext4 -O ^64bit | journal_open -c -v 3 | checksum_v3",
            })
    void replaysWhatWasCommittedAndNotRevoked(String options, String open, String feature) throws IOException {
        prepare(options);
        // Unlike Linux, debugfs counts revocation blocks into a version 1 checksum, which e2fsck then rejects too.
        boolean revokes = !feature.equals("journal_checksum");
        Images.debugfs(
                image,
                open,
                "journal_write -b " + first + "-" + (first + 3) + " aaaa",
                revokes ? "journal_write -r " + (first + 1) + "," + (first + 2) : "",
                write(2, "b"),
                write(3, "magic"),
                write(4, "-c d"),
                "journal_close");
        assertThat(Images.header(image)).contains("needs_recovery", feature);
        String expected = revokes ? "a-bm-" : "aabm-";
        long before = Patches.checksum(image);
        assertThat(letters()).isEqualTo(expected);
        assertThat(Patches.checksum(image)).isEqualTo(before);

        try (Rig rig = Images.rig()) {
            Trees.mkdir(rig.root(image).child("new"));
        }
        Images.check(image);
        assertThat(Images.header(image)).doesNotContain("needs_recovery").containsPattern("Journal start: +0");
        assertThat(letters()).isEqualTo(expected);
        assertThat(Patches.read(image, (first + 3) * BLOCK, BLOCK))
                .isEqualTo(Files.readAllBytes(folder.resolve("magic")));
    }

    @Test
    void followsALogThatWrapsRound() throws IOException {
        prepare("-t ext3");
        Images.debugfs(image, "journal_open", write(0, "b"), write(1, "c"), "journal_close");
        // Moves the log's six blocks back by two, so that the first two are the journal's last.
        for (int block = 1; block <= 6; block++) {
            byte[] bytes = Patches.read(image, Images.ask(image, "bmap <8> " + block) * BLOCK, BLOCK);
            Patches.write(
                    image, Images.ask(image, "bmap <8> " + (block > 2 ? block - 2 : 1021 + block)) * BLOCK, bytes);
        }
        Patches.write(
                image,
                Images.ask(image, "bmap <8> 0") * BLOCK + 0x1C,
                ByteBuffer.allocate(4).putInt(1022).array());
        assertThat(letters()).isEqualTo("bc---");
    }

    @Test
    void leavesAStaleLogAlone() throws IOException {
        prepare("-t ext4");
        Images.debugfs(image, "journal_open", write(0, "b"), "journal_close", "feature -needs_recovery");
        assertThat(letters()).isEqualTo("-----");
        try (Rig rig = Images.rig()) {
            Trees.mkdir(rig.root(image).child("new"));
        }
        Images.check(image);
        assertThat(letters()).isEqualTo("-----");
    }

    @ParameterizedTest
    @CsvSource({"-t ext4,6", "-t ext3,5"})
    void stopsAtATransactionWhoseCommitDoesNotMatch(String options, int block) throws IOException {
        prepare(options);
        Images.debugfs(image, "journal_open -c", write(0, "b"), write(1, "c"), write(2, "d"), "journal_close");
        damageJournalBlock(block);
        assertThat(letters()).isEqualTo("b----");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void refusesDamageWithinWhatWasCommittedButCanDoWithoutTheJournal(int block) throws IOException {
        prepare("-t ext4");
        Images.debugfs(image, "journal_open -c", write(0, "b"), "journal_close");
        damageJournalBlock(block);
        Images.assertRefused(Fault.CORRUPT, "checksum", this::letters);
        try (Rig rig = Images.rig()) {
            assertThat(letters(rig, "norecovery")).isEqualTo("-----");
            assertThatThrownBy(() -> Trees.mkdir(rig.root(image, "norecovery").child("new")))
                    .hasMessageContaining("norecovery");
        }
    }

    @Test
    void refusesADirtyExternalJournal() throws IOException {
        prepare("-t ext4");
        Images.debugfs(image, "ssv journal_inum 0", "feature needs_recovery");
        Images.assertRefused(Fault.UNSUPPORTED, "external journal", this::letters);
    }

    @Test
    void aJournalThatRepeatsABlockIsCorrupt() throws IOException {
        prepare("-t ext3");
        Images.debugfs(
                image,
                "journal_open",
                write(0, "b"),
                "journal_close",
                "sif <8> block[3] " + Images.ask(image, "bmap <8> 1"));
        Images.assertRefused(Fault.CORRUPT, "twice", this::letters);
    }

    @Test
    void refusesAJournalThatWouldFillTheHeap() throws IOException {
        image = Images.makeSparse(
                folder, "3G", "-t ext4 -O ^64bit,^metadata_csum -b 1024 -N 1000 -J size=1100 -E lazy_journal_init=1");
        Files.write(folder.resolve("b"), blocks("b"));
        Images.debugfs(image, "journal_open", "journal_write -b 9000 b", "journal_close");
        int tags = 126;
        int target = 0;
        String places = Images.run(
                image, "seq -f 'bmap <8> %.0f' 1 $1 1100000 | debugfs -f - img 2>&1 | grep -o '^[0-9]*'", tags + 1);
        for (String place : places.lines().toList()) {
            ByteBuffer descriptor =
                    ByteBuffer.allocate(BLOCK).putInt(Journal.MAGIC).putInt(1).putInt(1);
            for (int tag = 0; tag < tags; tag++) {
                descriptor.putInt(target++).putInt(2);
            }
            Patches.write(image, Long.parseLong(place) * BLOCK, descriptor.array());
        }
        Images.assertRefused(Fault.UNSUPPORTED, "blocks to replay", this::letters);
    }
}
