package org.platterfs.fs.udf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.CorruptException;
import org.platterfs.api.DeviceInfo;
import org.platterfs.api.Feature;
import org.platterfs.api.Stat;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsPath;
import org.platterfs.fs.iso9660.Iso9660Driver;
import org.platterfs.spi.fs.FilesystemDriver;
import org.platterfs.support.conformance.FilesystemContract;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.ScriptedFixture;
import org.platterfs.support.conformance.Trees;

class UdfTest extends FilesystemContract {
    private static final Path SCRIPT = Path.of("../../support/unix/src/test/fixtures/tree.sh");
    private static final Set<Feature> KEPT = Set.of(Feature.MODES, Feature.SYMLINKS, Feature.HARD_LINKS);

    @Override
    protected FilesystemDriver driver() {
        return new UdfDriver();
    }

    @Override
    protected Path image(Path tree, Path folder) throws IOException {
        NativeTools.require("genisoimage");
        NativeTools.sh(
                folder, "genisoimage -quiet -udf -V Bridge -input-charset utf-8 -hide '*.bin' -o img \"$1\"", tree);
        return folder.resolve("img");
    }

    @Test
    void winsOnABridgeDiscAndSaysWhatIsLeftOfADamagedOne() throws IOException {
        Path image = copyOfImage();
        try (Rig rig = Rig.with(new Iso9660Driver(), driver())) {
            assertThat(rig.root(image).resolve("sizes/100.bin").stat().size()).isEqualTo(100);
        }
        Patches.write(image, 257 * 2048 + 100, new byte[] {77});
        try (Rig rig = Rig.with(new Iso9660Driver(), driver())) {
            assertThatThrownBy(() -> rig.root(image).stat())
                    .isInstanceOf(CorruptException.class)
                    .hasMessageContainingAll("file set", "-t iso9660");
        }
    }

    @Test
    void fallsBackOnTheLastAnchorAndTheReserveSequence() throws IOException {
        Path image = copyOfImage();
        Patches.write(image, 256 * 2048, new byte[2048]);
        Patches.write(image, 35 * 2048 + 100, new byte[] {77});
        assertSameAsOriginal(image);
    }

    @ParameterizedTest
    @ValueSource(strings = {"102-short", "201-long", "150-sparable"})
    void readsWhatLinuxWrote(String name, @TempDir Path folder) throws IOException {
        ScriptedFixture fixture = new ScriptedFixture(name, SCRIPT, "fill change times");
        Path image = fixture.image(folder);
        try (Rig rig = rig()) {
            fixture.assertHeldBy(rig, image, KEPT);
            VfsPath root = rig.root(image);
            Stat narrow = root.resolve("lost+found/narrow").stat();
            assertThat(List.of(narrow.major(), narrow.minor(), narrow.uid(), narrow.gid()))
                    .containsExactly(4, 5, 1234L, 5678L);
            assertThat(Trees.text(root.resolve("lost+found/odd")).strip().split(" +", -1))
                    .containsExactlyElementsOf(IntStream.rangeClosed(1, 100)
                            .mapToObj(String::valueOf)
                            .toList());
            assertThat(rig.warnings()).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-b 1024",
                "-b 8192",
                "-b 32768",
                "-m dvdram --strategy=4096",
                "-m cdrw",
                "-m cdr -r 1.50",
                "-m dvdr -r 2.01",
                "-m bdr -r 2.50",
                "-m bdr -r 2.60"
            })
    void readsANewVolumeOnEveryMedium(String options, @TempDir Path folder) throws IOException {
        NativeTools.require("mkudffs");
        NativeTools.sh(
                folder, "truncate -s 40M img; mkudffs --utf8 $1 --label=Größe --uuid=0123456789abcdef img", options);
        try (Rig rig = rig()) {
            DeviceInfo device = rig.session().devices(folder.resolve("img").toString());
            assertThat(List.of(device.label(), device.uuid())).containsExactly("Größe", "0123456789abcdef");
            assertThat(Trees.names(rig.root(folder.resolve("img")))).isEmpty();
            assertThat(rig.warnings()).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"2048 512", "2048 1024", "4096 1024", "512 2048"})
    void passesOverWhatIsLeftOfAVolumeWithAnotherBlockSize(String sizes, @TempDir Path folder) throws IOException {
        NativeTools.require("mkudffs");
        NativeTools.sh(
                folder,
                "set -- $1; truncate -s 8M img; mkudffs --label=old -b $1 img; mkudffs --label=new -b $2 img",
                sizes);
        try (Rig rig = rig()) {
            assertThat(rig.session().devices(folder.resolve("img").toString()).label())
                    .isEqualTo("new");
        }
    }

    @Test
    void passesOverAnOldAnchorThatLiesBeforeTheNewOne(@TempDir Path folder) throws IOException {
        NativeTools.require("mkudffs");
        NativeTools.sh(folder, """
                truncate -s 8M old img; mkudffs --label=old -b 512 old; mkudffs --label=new -b 4096 img
                dd if=old of=img bs=512 skip=256 seek=256 count=1 conv=notrunc""");
        try (Rig rig = rig()) {
            assertThat(rig.session().devices(folder.resolve("img").toString()).label())
                    .isEqualTo("new");
        }
    }

    @Test
    void followsASparedPacket(@TempDir Path folder) throws IOException {
        ScriptedFixture fixture = new ScriptedFixture("150-sparable", SCRIPT, "fill change times");
        Path image = fixture.image(folder);
        new Relocation(image).sparePacket(64);
        try (Rig rig = rig()) {
            fixture.assertHeldBy(rig, image, KEPT);
        }
    }

    @Test
    void readsThroughAVirtualPartition() throws IOException {
        Path image = copyOfImage();
        new Relocation(image).intoVirtualPartition();
        assertSameAsOriginal(image);
    }

    @Test
    void searchesForTheTablePastFilesButNotPastManyLookalikes() throws IOException {
        Path image = copyOfImage();
        Relocation relocation = new Relocation(image);
        relocation.intoVirtualPartition();
        relocation.appendFileEntries(20, 5);
        assertThat(assertSameAsOriginal(image)).singleElement().asString().contains("not finished");
        relocation.appendFileEntries(20, 0);
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> rig.root(image).stat())
                    .isInstanceOf(CorruptException.class)
                    .hasMessageContaining("no virtual allocation table");
        }
    }

    @Test
    void readsThroughAMetadataPartitionAndItsMirror() throws IOException {
        Path image = copyOfImage();
        long mainEntry = new Relocation(image).intoMetadataPartition();
        assertThat(assertSameAsOriginal(image)).isEmpty();
        Patches.write(image, mainEntry + 100, new byte[] {77});
        assertThat(assertSameAsOriginal(image)).singleElement().asString().contains("mirror");
    }

    /** Returns the warnings. */
    private List<String> assertSameAsOriginal(Path image) throws IOException {
        try (Rig rig = rig()) {
            Trees.assertSame(
                    Trees.describe(rig.root(image()), KEPT, true), Trees.describe(rig.root(image), KEPT, true));
            return rig.warnings();
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 0, hello.txt", "0, 1, b", "1, 0, b"})
    void theLatestFileSetDescriptorPrevails(int number, int version, String name) throws IOException {
        Path image = copyOfImage();
        new Relocation(image).appendFileSet(number, version, (int) entryOf("a"));
        try (Rig rig = rig()) {
            assertThat(Trees.names(rig.root(image))).contains(name);
        }
    }

    @Test
    void severalFilesOfAMillionExtentsFitInTheHeap() throws IOException {
        Path image = copyOfImage();
        List<String> names = List.of("hello.txt", "empty", "large/text.txt", "a/b/c/d/leaf");
        List<Long> entries = new ArrayList<>();
        for (String name : names) {
            entries.add(entryOf(name));
        }
        long size = new Relocation(image).shareLongList(3900, entries);
        try (Rig rig = rig()) {
            for (String name : names) {
                // They stay open until the rig closes.
                assertThat(Trees.read(rig.root(image).resolve(name).open(), size - 1, 2))
                        .containsExactly(0);
            }
        }
    }

    @Test
    void refusesDescriptorsInTooManyBlocks(@TempDir Path folder) throws IOException {
        Path image = new ScriptedFixture("102-short", SCRIPT, "").image(folder);
        long entry;
        try (Rig rig = rig()) {
            entry = rig.root(image).resolve("lost+found/odd").stat().inode() - 1;
        }
        new Relocation(image, 512).chainLists(100_001, entry);
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> Trees.read(rig.root(image).resolve("lost+found/odd")))
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("more than 100,000 blocks");
        }
    }

    @Test
    void refusesManyPartitionsWithTables() throws IOException {
        Path image = copyOfImage();
        new Relocation(image).addMetadataMaps(3);
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> rig.root(image).stat())
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("more than two");
        }
    }

    /** Returns the block of a file's entry. */
    private long entryOf(String name) throws IOException {
        try (Rig rig = rig()) {
            return rig.root(image()).resolve(name).stat().inode() - 1;
        }
    }
}
