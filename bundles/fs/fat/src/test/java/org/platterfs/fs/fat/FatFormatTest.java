package org.platterfs.fs.fat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.ContentSummary;
import org.platterfs.api.DeviceInfo;
import org.platterfs.api.FileType;
import org.platterfs.api.FormatRequest;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;

class FatFormatTest {
    @TempDir
    Path folder;

    private Path format(FormatRequest request, long bytes) throws IOException {
        Path image =
                Files.write(folder.resolve("img"), SampleTree.noise(new Random(1), (int) Math.min(bytes, 2 << 20)));
        Patches.resize(image, bytes);
        try (Rig rig = Rig.with(new FatDriver())) {
            rig.session().format(image.toString(), request, true);
        }
        return image;
    }

    @ParameterizedTest
    @CsvSource({
        "fat12, 64, fat12", "fat12, 720, fat12", "fat12, 1440, fat12", "fat12, 261120, fat12", "fat16, 2150, fat16",
        "fat16, 8250, fat16", "fat16, 4190000, fat16", "fat32, 33792, fat32", "fat32, 307200, fat32",
                "fat32, 40000000, fat32",
        "fat, 4096, fat12", "vfat, 65536, fat16", "fat, 524288, fat32"
    })
    void makesWhatTheToolsAccept(String type, long kib, String made) throws IOException {
        Path image = format(new FormatRequest(type, "MY DISK", "1a2b-3C4D", ContentSummary.EMPTY), kib << 10);
        FatImages.check(image);
        assertThat(FatImages.tools(image, "seq 3000 > f; mcopy -i img f ::/; mdir -i img ::/"))
                .contains("MY DISK", "1A2B-3C4D");
        try (Rig rig = Rig.with(new FatDriver())) {
            DeviceInfo info = rig.session().devices(image.toString());
            assertThat(List.of(info.filesystem(), info.label(), info.uuid()))
                    .containsExactly(made, "MY DISK", "1A2B-3C4D");
            assertThat(Trees.read(rig.root(image).child("f"))).isEqualTo(Files.readAllBytes(folder.resolve("f")));
            Trees.write(Trees.mkdir(rig.root(image).child("d")).child("g"), "ours");
        }
        FatImages.check(image);
        assertThat(FatImages.tools(image, "mtype -i img ::/d/g")).isEqualTo("ours");
    }

    @Test
    void everyPlanHasATableThatHoldsItsClusters() {
        Random random = new Random(1);
        int planned = 0;
        for (int i = 0; i < 20_000; i++) {
            long bytes = random.nextLong(1L << (14 + random.nextInt(28)));
            String type = new FatDriver().creates().get(i % 5);
            Geometry plan = Geometry.plan(FormatRequest.of(type), bytes, i % 3 == 0 ? 4096 : 512);
            if (plan != null) {
                planned++;
                assertThat(plan.tableSectors() * plan.sectorBytes() * 8 / plan.type().bits)
                        .isGreaterThanOrEqualTo(plan.clusters() + 2);
                assertThat(plan.tableSectors()).isLessThan(plan.type() == FatType.FAT32 ? 1L << 32 : 1 << 16);
            } else if (type.equals("fat")) {
                assertThat(bytes < 64 << 10 || bytes >= 1L << 41)
                        .as("no plan for %d bytes", bytes)
                        .isTrue();
            }
        }
        assertThat(planned).isGreaterThan(10_000);
    }

    @Test
    void refusesWhatItCannotMake() {
        assertThatThrownBy(() -> format(FormatRequest.of("fat32"), 32 << 20)).hasMessageContaining("too small");
        for (String label : List.of("TWELVE CHARS", "A.B", "漢")) {
            assertThatThrownBy(() -> format(new FormatRequest("fat", label, "", ContentSummary.EMPTY), 1 << 20))
                    .hasMessageContaining("label");
        }
        assertThatThrownBy(() -> format(new FormatRequest("fat", "", "1234", ContentSummary.EMPTY), 1 << 20))
                .hasMessageContaining("serial number");
    }

    @ParameterizedTest
    @ValueSource(strings = {"fat12", "fat16", "fat32", "fat"})
    void theSizeThatItPicksHoldsTheContent(String type) throws IOException {
        ContentSummary.Builder content = new ContentSummary.Builder();
        for (int i = 0; i < 700; i++) {
            content.entry("a name of some length " + i, FileType.FILE, true).data(i * 13L);
        }
        FormatRequest request = new FormatRequest(type, "", "", content.build());
        long bytes = new FatDriver().sizeFor(request);
        assertThat(bytes).isLessThan(type.equals("fat32") ? 34 << 20 : 5 << 20);
        Path image = format(request, bytes);
        try (Rig rig = Rig.with(new FatDriver())) {
            VfsPath root = rig.root(image);
            for (int i = 0; i < 700; i++) {
                Trees.write(root.child("a name of some length " + i), new byte[i * 13]);
            }
        }
        FatImages.check(image);
    }

    @Test
    void aLabelThatWindowsRemovedIsGone() throws IOException {
        Path image = format(new FormatRequest("fat12", "OLD", "", ContentSummary.EMPTY), 1440 << 10);
        long root = BootSector.parse(
                        ByteBuffer.wrap(Patches.read(image, 0, 512)).order(ByteOrder.LITTLE_ENDIAN))
                .rootStart();
        Patches.write(image, root, new byte[] {(byte) 0xE5});
        try (Rig rig = Rig.with(new FatDriver())) {
            assertThat(rig.session().devices(image.toString()).label()).isEmpty();
        }
    }
}
