package org.platterfs.fs.iso9660;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.CorruptException;
import org.platterfs.api.DeviceInfo;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Stat;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

class IsoFeaturesTest {
    @TempDir
    Path folder;

    private final Rig rig = Rig.with(new Iso9660Driver());

    @AfterEach
    void close() throws IOException {
        rig.close();
    }

    /** Runs a script that fills the folder {@code t}, and a command that makes an image of it. */
    private Path make(String fill, String command) throws IOException {
        NativeTools.require("genisoimage", "xorriso");
        NativeTools.sh(folder, "mkdir t; (cd t; " + fill + "); " + command);
        return folder.resolve("img");
    }

    private void assertHoldsTheTree(Path image, Feature... features) throws IOException {
        Trees.assertSame(
                Trees.describe(rig.host(folder.resolve("t")), Set.of(features), true),
                Trees.describe(rig.root(image), Set.of(features), true));
    }

    private static int find(Path image, String bytes) throws IOException {
        int offset = Files.readString(image, ISO_8859_1).indexOf(bytes);
        assertThat(offset).isPositive();
        return offset;
    }

    private static byte[] number(int value) {
        return ByteBuffer.allocate(4)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(value)
                .array();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "genisoimage -quiet -R -input-charset utf-8 -o img t",
                "genisoimage -quiet -R -XA -input-charset utf-8 -o img t",
                "TZ=Asia/Kolkata xorriso -outdev img -compliance deep_paths_off:always_gmt_off -rr_reloc_dir .rr_moved -map t /"
            })
    void readsDeepTreesLongNamesAndLinks(String command) throws IOException {
        Path image = make("""
                mkdir -p $(seq -s/ 20); echo leaf > $(seq -s/ 20)/leaf; long=$(printf 'n%.0s' $(seq 240)); echo long > $long
                ln -s / root; ln -s ./a/../b dots; ln -s /$(seq -s/ 70) far; ln -s ${long:0:150} wide""", command);
        assertHoldsTheTree(image, Feature.MODES, Feature.SYMLINKS);
    }

    @Test
    void joinsTheSplitComponentsOfALink() throws IOException {
        assertHoldsTheTree(
                make("n=$(printf 'n%.0s' $(seq 254)); ln -s $n/$n/../$n link", "xorriso -outdev img -map t /"),
                Feature.SYMLINKS);
    }

    @ParameterizedTest
    @CsvSource({"'', A name: long.text", "norock, A name_ long.text", "'norock,nojoliet', A_NAME__.TEX"})
    void prefersRockRidgeAndThenJoliet(String options, String name) throws IOException {
        Path image = make("echo x > 'A name: long.text'", "genisoimage -quiet -R -J -o img t");
        assertThat(Trees.names(rig.root(image, options))).containsExactly(name);
    }

    @Test
    void plainNamesLoseTheirVersionAndAreFoundInAnyCase() throws IOException {
        Path image = make("echo new > AAA; echo old > AAB; echo x > X.Y", "genisoimage -quiet -o img t");
        Patches.write(image, find(image, "AAA.;1"), "AAA.;2".getBytes(US_ASCII));
        Patches.write(image, find(image, "AAB.;1"), "AAA.;1".getBytes(US_ASCII));
        assertThat(Trees.names(rig.root(image))).containsExactly("AAA", "AAA.;1", "X.Y");
        assertThat(Trees.text(rig.root(image).child("aaa"))).isEqualTo("new\n");
        assertThat(Trees.text(rig.root(image).child("AAA.;1"))).isEqualTo("old\n");
    }

    @Test
    void readsTheEnhancedTree() throws IOException {
        assertHoldsTheTree(make(
                "echo x > 'Mixed case.and.dots'",
                "xorriso -rockridge off -compliance iso_9660_1999 -outdev img -map t /"));
    }

    @Test
    void givesLabelUuidAndOwners() throws IOException {
        Path image = make(
                "mkfifo pipe",
                "xorriso -as mkisofs -R -J -V 'A label of more than 16' -uid 70000 -gid 5"
                        + " --modification-date=2021030405060700 -o img t -graft-points null=/dev/null");
        DeviceInfo info = rig.session().devices(image.toString());
        assertThat(List.of(info.label(), info.uuid()))
                .containsExactly("A label of more than 16", "2021-03-04-05-06-07-00");
        assertThat(rig.root(image).child("pipe").stat())
                .extracting(Stat::type, Stat::uid, Stat::gid)
                .containsExactly(FileType.FIFO, 70_000L, 5L);
        assertThat(rig.root(image).child("null").stat())
                .extracting(Stat::type, Stat::major, Stat::minor)
                .containsExactly(FileType.CHARACTER_DEVICE, 1, 3);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "mkzftree t z; genisoimage -quiet -R -z -o img z",
                "xorriso -outdev img -zisofs version_2=on -map t / -set_filter_r --zisofs /",
                "xorriso -outdev img -zisofs version_2=on:susp_z2=on:block_size_v2=256k -map t / -set_filter_r --zisofs /"
            })
    void readsEachKindOfZisofs(String command) throws IOException {
        NativeTools.require("mkzftree");
        Path image = make("seq 90000 > f; truncate -s 1500001 f; echo end >> f", command);
        assertHoldsTheTree(image);
        assertThat(rig.root(image).child("f").stat().allocatedBytes()).isLessThan(400_000);
    }

    @Test
    void joinsTheSectionsOfAFile() throws IOException {
        Path image = make(
                "seq 2000 > A; truncate -s 4096 A; echo second > B; echo other > C", "genisoimage -quiet -o img t");
        Patches.write(image, find(image, "A.;1") - 8, new byte[] {(byte) 0x80});
        Patches.write(image, find(image, "B.;1"), new byte[] {'A'});
        assertThat(Trees.names(rig.root(image))).containsExactly("A", "C");
        assertThat(Trees.text(rig.root(image).child("A")))
                .isEqualTo(Files.readString(folder.resolve("t/A")) + "second\n");
    }

    @Test
    void skipsTheGapsOfAnInterleavedFile() throws IOException {
        Path image = make(
                "for c in a x x b x x c; do head -c 2048 /dev/zero | tr '\\0' $c; done > F",
                "genisoimage -quiet -o img t");
        int record = find(image, "F.;1") - 33;
        Patches.write(image, record + 10, number(5000));
        Patches.write(image, record + 26, new byte[] {1, 2});
        assertThat(Trees.text(rig.root(image).child("F")))
                .isEqualTo("a".repeat(2048) + "b".repeat(2048) + "c".repeat(904));
    }

    @Test
    void aContinuationThatLoopsHidesNoOtherFile() throws IOException {
        Path image = make("echo x > $(printf 'a%.0s' $(seq 240)); echo sound > z", "genisoimage -quiet -R -o img t");
        int entry = Files.readString(image, ISO_8859_1).indexOf("CE\u001C\u0001", find(image, "AAAAAAAA"));
        Patches.write(image, entry + 4, number(entry / 2048));
        Patches.write(image, entry + 12, number(entry % 2048));
        Patches.write(image, entry + 20, number(28));
        assertThatThrownBy(() -> Trees.names(rig.root(image))).hasMessageContaining("do not end");
        assertThat(Trees.text(rig.root(image).child("z"))).isEqualTo("sound\n");
    }

    @Test
    void refusesRecordsThatShareALongContinuation() throws IOException {
        Path image = make(
                "for n in $(seq 20); do touch $n$(printf 'n%.0s' $(seq 200)); done", "genisoimage -quiet -R -o img t");
        String content = Files.readString(image, ISO_8859_1);
        for (int at = content.indexOf("CE\034\1"); at >= 0; at = content.indexOf("CE\034\1", at + 1)) {
            Patches.write(image, at, continuation(0));
        }
        for (int at = 0; at < 32 * 250; at += 32) {
            Patches.write(image, at, continuation(at + 32));
        }
        assertThatThrownBy(() -> Trees.names(rig.root(image)))
                .isInstanceOf(UnsupportedFeatureException.class)
                .hasMessageContaining("more Rock Ridge data");
    }

    @Test
    void aLookUpGivesUpAfterAThousandDamagedSectors() throws IOException {
        Path image = make("echo found > F", "genisoimage -quiet -o img t");
        byte[] file = Patches.read(image, find(image, "F.;1") - 33, 38);
        int rootField = 16 * 2048 + 156 + 2;
        int oldRoot = ByteBuffer.wrap(Patches.read(image, rootField, 4))
                .order(ByteOrder.LITTLE_ENDIAN)
                .getInt();
        // A new root: its own record, a sector of zeros, 999 records of one byte, and the file's.
        ByteBuffer root = ByteBuffer.allocate(1002 * 2048).put(Patches.read(image, oldRoot * 2048L, 34));
        for (int sector = 2; sector <= 1000; sector++) {
            root.put(sector * 2048, (byte) 1);
        }
        root.put(10, number(root.limit())).put(1001 * 2048, file);
        long start = Files.size(image);
        Patches.write(image, start, root.array());
        Patches.write(image, rootField, number((int) (start / 2048)));
        Path worse = Patches.copyWithSiblings(image, folder.resolve("worse"));
        Patches.write(worse, start + 2048, new byte[] {1});
        assertThat(Trees.text(rig.root(image).child("F"))).isEqualTo("found\n");
        assertThatThrownBy(() -> rig.root(worse).child("F").stat())
                .isInstanceOf(CorruptException.class)
                .hasMessageContaining("its length is 1");
    }

    /** Returns a CE entry for a whole sector's worth of bytes, from an offset in block 0. */
    private static byte[] continuation(int offset) {
        return ByteBuffer.allocate(28)
                .put("CE\034\1".getBytes(US_ASCII))
                .put(12, number(offset))
                .put(20, number(2048))
                .array();
    }
}
