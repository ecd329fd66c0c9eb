package org.platterfs.fs.ext;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.Feature;
import org.platterfs.api.Listing;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;

class RefusalsTest {
    @TempDir
    Path folder;

    private Path sample(String options) throws IOException {
        SampleTree.create(folder.resolve("tree"), Set.of());
        Path image = Images.make(folder, 3072, "-t ext4 -b 1024 -d tree " + options);
        Images.index(image);
        return image;
    }

    private static void readAll(Path image) throws IOException {
        try (Rig rig = Images.rig()) {
            Trees.describe(rig.root(image), Set.of(Feature.XATTRS), false);
            rig.root(image).resolve("crowd/absent").statIfExists();
        }
    }

    private static void change(Path image) throws IOException {
        try (Rig rig = Images.rig()) {
            rig.root(image).resolve("large/noise.bin").delete();
        }
    }

    @ParameterizedTest
    @CsvSource({"compression,compression", "dirdata,dirdata", "FEATURE_I30,incompat 0x40000000"})
    void namesAFeatureThatItCannotRead(String feature, String naming) throws IOException {
        Path image = Images.make(folder, 3072, "-t ext4");
        Images.debugfs(image, "feature " + feature);
        Images.assertRefused(Fault.UNSUPPORTED, naming, () -> readAll(image));
    }

    @ParameterizedTest
    @CsvSource({
        "feature quota,quota", "feature mmp,mmp", "feature shared_blocks,shared_blocks",
        "feature FEATURE_R30,ro_compat 0x40000000", "ssv state 3,errors", "ssv state 0,not unmounted",
    })
    void readsButSaysWhyItCannotWrite(String command, String naming) throws IOException {
        Path image = sample("");
        Images.debugfs(image, command);
        long before = Patches.checksum(image);
        readAll(image);
        Images.assertRefused(Fault.READ_ONLY, naming, () -> change(image));
        assertThat(Patches.checksum(image)).isEqualTo(before);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "zap_block -o 200 -l 1 -p 1 1 | superblock: checksum",
                "zap_block -o 20 -l 1 -p 1 2 | group 0: descriptor checksum",
                "zap_block -f crowd -o 41 -l 1 -p 1 0; zap_block -f crowd -o 44 -l 1 -p 99 0 | checksum of the directory's block",
                "zap_block -f crowd -o 20 -l 1 -p 1 1 | checksum of the directory's block",
                "sif hello.txt block[0] 0x10001 | extent root: magic is 0x1, should be 0xF30A",
                "sif hello.txt block[5] 999999 | at 999999",
                "sif hello.txt links_count 0 | is deleted",
                "sif hello.txt mode 0170644 | no type of file",
                "sif hello.txt size 0x7000000000000000 | more than 2^32 blocks",
                "sif hello.txt file_acl 3 | attribute block 3: magic",
                "sif crowd size 5 | directory size is 5",
                "link <8> journal | own use",
            })
    void namesTheDamage(String commands, String naming) throws IOException {
        Path image = sample("");
        Images.debugfs(image, commands.split("; "));
        Images.assertRefused(Fault.CORRUPT, naming, () -> readAll(image));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "imap file | located at block (\\d+), offset (0x\\p{XDigit}+) | inode 12: checksum",
                "stat file | File ACL: (\\d+)() | attribute block",
                "stat file | ETB0\\):(\\d+)() | extent block",
            })
    void verifiesTheChecksumsOfAFilesMetadata(String command, String place, String naming) throws IOException {
        Path image = Images.make(folder, 3072, "-t ext4 -b 1024");
        Files.write(folder.resolve("data"), SampleTree.noise(new Random(1), 20_000));
        Images.debugfs(
                image,
                "write data file",
                "ea_set file user.large " + "v".repeat(500),
                "punch file 1 1",
                "punch file 3 3",
                "punch file 5 5",
                "punch file 7 7");
        Matcher found = Pattern.compile(place).matcher(Images.debugfs(image, command));
        assertThat(found.find()).isTrue();
        long offset =
                Long.parseLong(found.group(1)) * 1024 + (found.group(2).isEmpty() ? 0 : Long.decode(found.group(2)));
        Patches.write(image, offset + 200, new byte[] {1});
        assertThatThrownBy(() -> readAll(image)).hasMessageContaining(naming).hasMessageContaining("checksum");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "-O metadata_csum | set_bg 0 block_bitmap_csum 1; set_bg 0 checksum calc | checksum of the block bitmap",
                "-O ^metadata_csum | freeb 2500; freeb 900 | free count",
                "-O ^metadata_csum | freeb 2 | bit 1 of the block bitmap is clear",
                "-O ^metadata_csum | sif large/noise.bin block[5] 2800 | marked free",
                "-O ^metadata_csum | sif large/noise.bin block[5] 2 | the group's own",
                "-O ^metadata_csum | ssv last_orphan 12; sif <12> dtime @12 | orphans",
            })
    void writesNothingWhereTheAccountsAreWrong(String options, String commands, String naming) throws IOException {
        Path image = sample(options);
        Images.debugfs(image, commands.split("; "));
        long before = Patches.checksum(image);
        assertThatThrownBy(() -> change(image)).hasMessageContaining(naming);
        assertThat(Patches.checksum(image)).isEqualTo(before);
    }

    @Test
    void listsWhatLiesBehindADamagedBlock() throws IOException {
        Path image = sample("");
        Images.debugfs(image, "zap_block -f crowd -p 255 1");
        try (Rig rig = Images.rig();
                Listing listing = rig.root(image).child("crowd").list()) {
            assertThatThrownBy(listing::next).isInstanceOf(CorruptException.class);
            int saved = 0;
            while (listing.next() != null) {
                saved++;
            }
            assertThat(saved).isBetween(120, 149);
        }
    }

    @Test
    void aTruncatedImageIsNotWritten() throws IOException {
        Path image = sample("");
        Patches.resize(image, 2900 * 1024);
        Images.assertRefused(Fault.READ_ONLY, "truncated", () -> change(image));
    }

    @Test
    void aLargeDirectoryThatRepeatsABlockIsCorrupt() throws IOException {
        Path image = Images.make(folder, 3072, "-t ext2 -b 1024");
        Images.debugfs(image, "sif / size 2097152", "sif / block[1] " + Images.ask(image, "bmap / 0"));
        try (Rig rig = Images.rig()) {
            Images.assertRefused(
                    Fault.CORRUPT,
                    "twice",
                    () -> rig.root(image).child("absent").stat());
        }
    }

    @Test
    void theTableOfNamesGivesUpOnNamesThatCollide() {
        NameTable table = new NameTable();
        assertThat(IntStream.range(0, 3000)
                        .filter(block -> !table.add(new byte[] {'a'}, block))
                        .findFirst())
                .hasValue(2001);
    }
}
