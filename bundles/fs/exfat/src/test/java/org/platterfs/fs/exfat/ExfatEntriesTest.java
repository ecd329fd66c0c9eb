package org.platterfs.fs.exfat;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.platterfs.api.OpenFile;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;
import org.platterfs.support.dos.FileRecord;

class ExfatEntriesTest {
    private static final byte[] BYTES = SampleTree.noise(new Random(1), 5000);

    @TempDir
    Path folder;

    private Path image;
    /** Where the entries of the one file start. */
    private int set;

    @BeforeEach
    void format() throws IOException {
        image = ExfatImages.empty(folder, 512);
        try (Rig rig = Rig.with(new ExfatDriver())) {
            Trees.write(rig.root(image).child("file"), BYTES);
        }
        set = Files.readString(image, ISO_8859_1).indexOf("f\0i\0l\0e\0") - 66;
    }

    private void edit(int slots, Consumer<ByteBuffer> change) throws IOException {
        byte[] bytes = Patches.read(image, set, slots * 32);
        ByteBuffer fields =
                ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).put(1, (byte) (slots - 1));
        change.accept(fields);
        int sum = 0;
        for (int i = 0; i < bytes.length; i++) {
            sum = i == 2 || i == 3 ? sum : Checksums.add16(sum, bytes[i]);
        }
        fields.putChar(2, (char) sum);
        Patches.write(image, set, bytes);
    }

    @Test
    void bytesBeyondTheValidLengthAreZerosBeforeAndAfterAWrite() throws IOException {
        edit(3, fields -> fields.putLong(40, 700));
        byte[] expected = Arrays.copyOf(Arrays.copyOf(BYTES, 700), BYTES.length);
        try (Rig rig = Rig.with(new ExfatDriver())) {
            VfsPath path = rig.root(image).child("file");
            assertThat(Trees.read(path)).isEqualTo(expected);
            try (OpenFile file = path.open(StandardOpenOption.WRITE)) {
                file.write(ByteBuffer.wrap(new byte[] {7}), 3000);
                expected[3000] = 7;
                assertThat(Trees.read(path)).isEqualTo(expected);
                file.setSize(6000);
            }
            assertThat(Trees.read(path)).isEqualTo(Arrays.copyOf(expected, 6000));
        }
        ExfatImages.check(image);
    }

    @Test
    void anOrphanKeepsItsValidLengthThroughUpgrades() throws IOException {
        edit(3, fields -> fields.putLong(40, 700));
        byte[] expected = Arrays.copyOf(Arrays.copyOf(BYTES, 700), BYTES.length);
        ExfatDriver driver = new ExfatDriver();
        try (Rig rig = Rig.with(driver);
                OpenFile file = rig.root(image).child("file").open(StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            rig.root(image).child("file").delete();
            rig.upgrade(driver);
            assertThat(Trees.read(file, 0, 9000)).isEqualTo(expected);
            file.write(ByteBuffer.wrap(new byte[] {7}), 3000);
            expected[3000] = 7;
            rig.upgrade(driver);
            assertThat(Trees.read(file, 0, 9000)).isEqualTo(expected);
        }
        ExfatImages.check(image);
    }

    @Test
    void aFileIsContiguousUntilSomethingIsInItsWay() throws IOException {
        assertThat(Patches.read(image, set + 33, 1)).containsExactly(3);
        try (Rig rig = Rig.with(new ExfatDriver())) {
            Trees.write(rig.root(image).child("obstacle"), "x");
            try (OpenFile file = rig.root(image).child("file").open(StandardOpenOption.APPEND)) {
                file.write(ByteBuffer.wrap(BYTES));
            }
        }
        assertThat(Patches.read(image, set + 33, 1)).containsExactly(1);
        ExfatImages.check(image);
    }

    @ParameterizedTest
    @CsvSource({"0x80, 05:06:09.25", "0x88, 03:06:09.25", "0xEC, 10:06:09.25", "0x00, 04:06:09.25"})
    void timesHaveTheirOwnOffsetOrElseTheMounts(int offset, String utc) throws IOException {
        edit(3, fields -> fields.putInt(12, 0x5264_28C4).put(21, (byte) 125).put(23, (byte) offset));
        try (Rig rig = Rig.with(new ExfatDriver())) {
            assertThat(rig.root(image, "tz=+01:00").child("file").stat().modified())
                    .isEqualTo("2021-03-04T" + utc + "Z");
        }
    }

    @Test
    void namesAreFoldedByTheVolumesTable() throws IOException {
        try (Rig rig = Rig.with(new ExfatDriver())) {
            VfsPath root = rig.root(image);
            Trees.write(root.child("ωⅷ" + "ｚ".repeat(253)), "wide");
            assertThat(Trees.text(root.child("ΩⅧ" + "Ｚ".repeat(253)))).isEqualTo("wide");
            assertThat(root.child("fıle").statIfExists()).isNull();
            assertThat(rig.session().devices(image.toString()).label()).isEqualTo("Tëst");
        }
        ExfatImages.check(image);
    }

    @Test
    void aVendorsEntrySurvivesARenameAndACriticalOneLocksTheFile() throws IOException {
        edit(4, fields -> fields.put(96, (byte) 0xE0).put(98, "vendor's own".getBytes(US_ASCII)));
        try (Rig rig = Rig.with(new ExfatDriver())) {
            rig.root(image).child("file").renameTo(rig.root(image).child("a name that needs two slots"), false);
            assertThat(Trees.read(rig.root(image).child("a name that needs two slots")))
                    .isEqualTo(BYTES);
        }
        assertThat(Patches.read(image, set + 128, 4)).containsExactly(0xE0, 0, 'v', 'e');
        edit(5, fields -> fields.put(128, (byte) 0xC5));
        try (Rig rig = Rig.with(new ExfatDriver())) {
            VfsPath file = Trees.children(rig.root(image)).get(0);
            assertThatThrownBy(() -> Trees.read(file))
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("0xC5");
        }
    }

    @Test
    void aDamagedEntryHidesNoOther() throws IOException {
        try (Rig rig = Rig.with(new ExfatDriver())) {
            Trees.write(rig.root(image).child("later"), "sound");
        }
        Patches.write(image, set + 56, new byte[] {1});
        try (Rig rig = Rig.with(new ExfatDriver())) {
            assertThat(Trees.text(rig.root(image).child("later"))).isEqualTo("sound");
            assertThatThrownBy(() -> rig.root(image).child("file").stat()).hasMessageContaining("checksum");
        }
    }

    @Test
    void theBackupBootRegionServesForReadingOnly() throws IOException {
        Patches.write(image, BootRegion.CLUSTER_HEAP_OFFSET, new byte[] {1});
        try (Rig rig = Rig.with(new ExfatDriver())) {
            assertThat(Trees.read(rig.root(image).child("file"))).isEqualTo(BYTES);
            assertThat(rig.warnings()).singleElement().asString().contains("backup");
            assertThatThrownBy(() -> Trees.mkdir(rig.root(image).child("d")))
                    .hasMessageContaining("boot region is damaged");
        }
    }

    /** The file's clusters become a directory that has slots of an unknown critical type, and then an empty file. */
    @ParameterizedTest
    @CsvSource({"999, true", "1000, false"})
    void namesAreSearchedForBehindFewerThanAThousandFaults(int faults, boolean found) throws IOException {
        byte[] slots = new byte[32 << 10];
        Arrays.fill(slots, 0, 32 * faults, (byte) 0x84);
        try (Rig rig = Rig.with(new ExfatDriver())) {
            Trees.write(rig.root(image).child("last"), "");
        }
        System.arraycopy(Patches.read(image, set + 96, 96), 0, slots, 32 * faults, 96);
        try (Rig rig = Rig.with(new ExfatDriver())) {
            Trees.write(rig.root(image).child("file"), slots);
        }
        edit(3, fields -> fields.putChar(4, (char) FileRecord.DIRECTORY));
        try (Rig rig = Rig.with(new ExfatDriver())) {
            VfsPath last = rig.root(image).resolve("file/last");
            if (found) {
                assertThat(Trees.read(last)).isEmpty();
            } else {
                assertThatThrownBy(last::stat).hasMessageContaining("entry 0 has the unknown critical type 0x84");
            }
        }
    }
}
