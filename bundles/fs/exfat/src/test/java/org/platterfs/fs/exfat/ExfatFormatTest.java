package org.platterfs.fs.exfat;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.ZoneOffset;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.ContentSummary;
import org.platterfs.api.FileType;
import org.platterfs.api.FormatRequest;
import org.platterfs.api.OpenFile;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;
import org.platterfs.support.dos.Allocation;

class ExfatFormatTest {
    @TempDir
    Path folder;

    private Path format(FormatRequest request, long bytes) throws IOException {
        Path image =
                Files.write(folder.resolve("img"), SampleTree.noise(new Random(1), (int) Math.min(bytes, 3 << 20)));
        Patches.resize(image, bytes);
        try (Rig rig = Rig.with(new ExfatDriver())) {
            rig.session().format(image.toString(), request, true);
        }
        return image;
    }

    @Test
    void theUpcaseTableIsTheRecommendedOne() {
        assertThat(UpcaseTable.recommended().limit()).isEqualTo(5836);
        assertThat(UpcaseTable.checksum(UpcaseTable.recommended())).isEqualTo(0xE619D30D);
    }

    @ParameterizedTest
    @ValueSource(longs = {1 << 20, 2_000_003, 200 << 20, 1 << 30, 200L << 30})
    void makesWhatTheToolsAccept(long bytes) throws IOException {
        Path image = format(new FormatRequest("exfat", "Données", "1A2B-3C4D", ContentSummary.EMPTY), bytes);
        ExfatImages.check(image);
        NativeTools.require("tune.exfat");
        assertThat(NativeTools.sh(folder, "tune.exfat -l img; tune.exfat -i img"))
                .contains("Données", "0x1a2b3c4d");
        try (Rig rig = Rig.with(new ExfatDriver())) {
            Trees.write(Trees.mkdir(rig.root(image).child("d")).child("f"), new byte[300_000]);
        }
        ExfatImages.check(image);
    }

    /** The entry is patched, since clearing that much would take long. */
    @Test
    void readsAndWritesBeyondFourGibibytesOfAFile() throws IOException {
        Path image = format(FormatRequest.of("exfat"), 6L << 30);
        try (Rig rig = Rig.with(new ExfatDriver())) {
            Trees.write(rig.root(image).child("large"), "x");
        }
        int at = new String(Patches.read(image, 0, 4 << 20), ISO_8859_1).indexOf("l\0a\0r\0g\0e\0") - 66;
        EntrySet set = EntrySet.parse(Patches.read(image, at, 96), ZoneOffset.UTC);
        set.setContent(new Allocation(set.content().firstCluster(), true, 5L << 30), 5L << 30);
        Patches.write(image, at, set.slots());
        try (Rig rig = Rig.with(new ExfatDriver());
                OpenFile file =
                        rig.root(image).child("large").open(StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            file.write(ByteBuffer.wrap(new byte[] {9}), 4L << 30);
            assertThat(Trees.read(file, (4L << 30) - 1, 3)).containsExactly(0, 9, 0);
            assertThat(Trees.read(file, 0, 1)).containsExactly('x');
            assertThat(file.size()).isEqualTo(5L << 30);
        }
    }

    @Test
    void refusesWhatItCannotMake() {
        assertThatThrownBy(() -> format(FormatRequest.of("exfat"), 1_000_000)).hasMessageContaining("too small");
        assertThatThrownBy(() -> format(new FormatRequest("exfat", "twelve chars", "", ContentSummary.EMPTY), 1 << 20))
                .hasMessageContaining("label");
    }

    @Test
    void theSizeThatItPicksHoldsTheContent() throws IOException {
        ContentSummary.Builder content = new ContentSummary.Builder();
        IntStream.range(0, 900)
                .forEach(i -> content.entry("sixteen units" + (100 + i), FileType.FILE, true)
                        .data(i * 7L));
        FormatRequest request = new FormatRequest("exfat", "", "", content.build());
        Path image = format(request, new ExfatDriver().sizeFor(request));
        try (Rig rig = Rig.with(new ExfatDriver())) {
            VfsPath root = rig.root(image);
            for (int i = 0; i < 900; i++) {
                Trees.write(root.child("sixteen units" + (100 + i)), new byte[i * 7]);
            }
            assertThat(root.volume().space().freeBytes()).isLessThan(300_000);
        }
        ExfatImages.check(image);
    }

    @Test
    void aDirectoryOfMoreThan256MebibytesIsCorrupt() throws IOException {
        Path image = format(FormatRequest.of("exfat"), 300 << 20);
        try (Rig rig = Rig.with(new ExfatDriver())) {
            Trees.mkdir(rig.root(image).child("large"));
        }
        int at = new String(Patches.read(image, 0, 4 << 20), ISO_8859_1).indexOf("l\0a\0r\0g\0e\0") - 66;
        EntrySet set = EntrySet.parse(Patches.read(image, at, 96), ZoneOffset.UTC);
        set.setContent(new Allocation(set.content().firstCluster(), true, 257 << 20), 257 << 20);
        Patches.write(image, at, set.slots());
        try (Rig rig = Rig.with(new ExfatDriver())) {
            assertThatThrownBy(() -> Trees.names(rig.root(image).child("large")))
                    .hasMessageContaining("should have at most 268435456");
        }
    }
}
