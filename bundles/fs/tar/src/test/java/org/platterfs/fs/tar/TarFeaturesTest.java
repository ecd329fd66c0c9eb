package org.platterfs.fs.tar;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Listing;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Stat;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

class TarFeaturesTest {
    @TempDir
    Path folder;

    private final Rig rig = Rig.with(new TarDriver());

    @AfterEach
    void close() throws IOException {
        rig.close();
    }

    private VfsPath make(String script) throws IOException {
        NativeTools.require("tar");
        NativeTools.sh(folder, "mkdir t; cd t;" + script);
        return rig.root(folder.resolve("img"));
    }

    /** Python's tarfile writes members that only root could make on disk. */
    private VfsPath python(String members) throws IOException {
        NativeTools.require("python3");
        NativeTools.sh(folder, "python3 -c \"$1\"", """
                import io, tarfile
                archive = tarfile.open("img", "w", format=tarfile.PAX_FORMAT, pax_headers={"gid": "42"})
                def add(name, data=b"", **fields):
                    member = tarfile.TarInfo(name)
                    member.size = len(data)
                    for field, value in fields.items():
                        setattr(member, field, value)
                    archive.addfile(member, io.BytesIO(data))
                """ + members + "\narchive.close()");
        return rig.root(folder.resolve("img"));
    }

    private void assertHoldsTheTree(VfsPath root) throws IOException {
        Set<Feature> features = Set.of(Feature.MODES, Feature.SYMLINKS, Feature.HARD_LINKS);
        Trees.assertSame(
                Trees.describe(rig.host(folder.resolve("t")), features, true), Trees.describe(root, features, true));
    }

    @ParameterizedTest
    @CsvSource({"v7, 20", "ustar, 90", "oldgnu, 250", "gnu, 250", "posix, 250", "gnu -g ../snapshot -V label, 250"})
    void readsEachDialect(String format, int nameLength) throws IOException {
        assertHoldsTheTree(
                make("n=" + "n".repeat(nameLength) + "; mkdir $n; echo a > $n/$n; ln -s $n link; echo é > é; ln é twin;"
                        + "tar --format=" + format + " -cf ../img ."));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"gnu", "posix --sparse-version=0.0", "posix --sparse-version=0.1", "posix --sparse-version=1.0"})
    void readsEachKindOfSparseFile(String format) throws IOException {
        VfsPath root =
                make("for i in $(seq 70); do echo piece $i | dd of=f bs=16K seek=$i conv=notrunc status=none; done;"
                        + "cp f ends-in-hole; truncate -s 2000001 ends-in-hole hole; echo last > z;"
                        + "tar --sparse --hole-detection=raw --format=" + format + " -cf ../img *");
        assertHoldsTheTree(root);
        assertThat(root.child("f").stat().allocatedBytes()).isLessThan(40_000);
    }

    @Test
    void readsASparseFileWhoseSizeAndOffsetsAreBinary() throws IOException {
        VfsPath root = make("echo middle | dd of=disk bs=1K seek=10M status=none; truncate -s 20G disk; echo last > z;"
                + "tar --sparse --format=gnu -cf ../img disk z");
        assertThat(root.child("disk").stat().size()).isEqualTo(20L << 30);
        try (OpenFile disk = root.child("disk").open()) {
            assertThat(Trees.read(disk, (10L << 30) - 1, 9)).asString().isEqualTo("\0middle\n\0");
        }
        assertThat(Trees.text(root.child("z"))).isEqualTo("last\n");
    }

    @Test
    void keepsAllThirtyTwoBitsOfABinaryOwner() throws IOException {
        VfsPath root = make("touch a; tar --format=gnu --owner=:4294967294 --group=:2147483648 -cf ../img a");
        assertThat(root.child("a").stat())
                .extracting(Stat::uid, Stat::gid)
                .containsExactly(4_294_967_294L, 2_147_483_648L);
    }

    @Test
    void keepsOwnersDevicesTimesAndBinaryAttributes() throws IOException {
        VfsPath root = python("""
                add("dev/sda", type=tarfile.BLKTYPE, devmajor=8, devminor=300, uid=4000000000, mode=0o4660, mtime=-1.25)
                add("ping\\udcff", b"x", pax_headers={"SCHILY.xattr.security.capability": "\\x01\\0\\udc80\\n\\udcff",
                    "SCHILY.xattr.user.a%3Db": "", "LIBARCHIVE.xattr.user.c%20d": "AP8", "mtime": "5000000000.123456789"})""");
        assertThat(root.resolve("dev/sda").stat())
                .extracting(Stat::type, Stat::major, Stat::minor, Stat::uid, Stat::gid, Stat::mode, Stat::modified)
                .containsExactly(
                        FileType.BLOCK_DEVICE, 8, 300, 4_000_000_000L, 42L, 04660, Instant.ofEpochMilli(-1250));
        assertThat(root.child("dev").stat().mode()).isEqualTo(0755);
        VfsPath ping = root.child("ping\uDCFF");
        assertThat(ping.listXattrs()).containsExactly("security.capability", "user.a=b", "user.c d");
        assertThat(ping.getXattr("security.capability")).containsExactly(1, 0, 0x80, '\n', 0xFF);
        assertThat(ping.getXattr("user.c d")).containsExactly(0, 0xFF);
        assertThat(ping.stat().modified()).isEqualTo(Instant.ofEpochSecond(5_000_000_000L, 123_456_789));
    }

    @Test
    void laterMembersWin() throws IOException {
        VfsPath root = python("""
                add("d/f", b"old"); add("twin", type=tarfile.LNKTYPE, linkname="./d/f"); add("/d//f", b"new")
                add("d", type=tarfile.DIRTYPE, mode=0o700); add("e/gone"); add("e", b"file")""");
        assertThat(Trees.text(root.resolve("d/f"))).isEqualTo("new");
        assertThat(Trees.text(root.child("twin"))).isEqualTo("old");
        assertThat(root.child("twin").stat().links()).isEqualTo(1);
        assertThat(root.child("d").stat().mode()).isEqualTo(0700);
        assertThat(Trees.text(root.child("e"))).isEqualTo("file");
        assertThat(rig.warnings()).isEmpty();
    }

    @Test
    void membersWithNoPlaceAreReported() throws IOException {
        VfsPath root = python("""
                add("../up"); add("orphan", type=tarfile.LNKTYPE, linkname="absent")
                add("link", type=tarfile.SYMTYPE, linkname="elsewhere"); add("link/f")""");
        try (Listing listing = root.list()) {
            assertThat(listing.next().name()).isEqualTo("link");
            assertThatThrownBy(listing::next).hasMessageContaining("../up is left out");
            assertThatThrownBy(listing::next).hasMessageContaining("orphan is left out");
            assertThat(listing.next()).isNull();
        }
        assertThat(Trees.names(root.child("link"))).containsExactly("f");
        assertThat(rig.warnings()).hasSize(1);
    }

    @Test
    void whatPrecedesTheDamageIsReadAndTheListingFails() throws IOException {
        VfsPath root =
                make("echo first > a; seq 9000 > b; echo last > c; tar -cf ../img a b c; truncate -s 9000 ../img");
        assertThat(Trees.text(root.child("a"))).isEqualTo("first\n");
        assertThatThrownBy(() -> Trees.read(root.child("b"))).hasMessageContaining("truncated");
        assertThatThrownBy(() -> root.child("c").stat()).hasMessageContaining("truncated");
        assertThatThrownBy(() -> Trees.names(root)).isInstanceOf(CorruptException.class);
    }

    @Test
    void aDamagedHeaderWithARightChecksumGivesAClearError() throws IOException {
        NativeTools.require("tar");
        NativeTools.sh(
                folder, "echo x | dd of=f bs=8K seek=1; truncate -s 20K f; tar --format=gnu --sparse -cf whole f");
        Random random = new Random(4);
        int refused = 0;
        for (int round = 0; round < 300; round++) {
            byte[] bytes = Files.readAllBytes(folder.resolve("whole"));
            for (int i = 0; i < 3; i++) {
                int at = random.nextBoolean() ? 100 + random.nextInt(57) : 329 + random.nextInt(166);
                bytes[at] = (byte) (random.nextBoolean() ? 0x80 | random.nextInt() : '0' + random.nextInt(8));
            }
            Arrays.fill(bytes, 148, 156, (byte) ' ');
            int sum = IntStream.range(0, 512).map(i -> bytes[i] & 0xFF).sum();
            System.arraycopy(
                    Integer.toOctalString(sum).getBytes(US_ASCII),
                    0,
                    bytes,
                    148,
                    Integer.toOctalString(sum).length());
            try (Rig other = Rig.with(new TarDriver())) {
                for (VfsPath path : Trees.walk(other.root(Files.write(folder.resolve("img"), bytes)))
                        .values()) {
                    if (path.stat(LinkOption.NOFOLLOW_LINKS).type() == FileType.FILE) {
                        try (OpenFile file = path.open()) {
                            Trees.read(file, 0, 30_000);
                        }
                    }
                }
            } catch (CorruptException | UnsupportedFeatureException e) {
                refused++;
            }
        }
        assertThat(refused).isBetween(1, 299);
    }

    @Test
    void openingReadsNoContent() throws IOException {
        VfsPath root = make("truncate -s 20M large; echo x > z; tar -cf ../img large z");
        assertThat(Trees.names(root)).containsExactly("large", "z");
        assertThat(rig.bytesRead()).isLessThan(200_000);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "add('a/' * 8000000) | name or link has more than",
                "archive.fileobj.write(tarfile.TarInfo.create_pax_global_header({'mtime': '1.' + '0' * 5000})); add('a') | global mtime has more than"
            },
            quoteCharacter = '"')
    void refusesValuesThatWouldFillTheHeapOrBeParsedForEachMember(String members, String limit) {
        assertThatThrownBy(() -> python(members).stat())
                .isInstanceOf(CorruptException.class)
                .hasMessageContaining(limit);
    }

    @Test
    void aSparseFileWithoutGnusHeaderIsCorrupt() {
        assertThatThrownBy(() -> python("add('a', type=tarfile.GNUTYPE_SPARSE)").stat())
                .isInstanceOf(CorruptException.class)
                .hasMessageContaining("has no map");
    }

    @ParameterizedTest
    @CsvSource({"'', 570855533", "-, -570851594"})
    void aTimeBeyondTheCalendarIsCutToADate(String sign, int year) throws IOException {
        VfsPath root = python("archive.format = tarfile.GNU_FORMAT; add('a', mtime=" + sign + "2**62)");
        assertThat(root.child("a").stat().modified().atOffset(ZoneOffset.UTC).getYear())
                .isEqualTo(year);
    }

    @Test
    void theSizeOfAnOldDirectorySkipsNoMember() throws IOException {
        VfsPath root = python("""
                old = tarfile.TarInfo("old/"); old.type = tarfile.AREGTYPE; old.size = 1
                archive.fileobj.write(old.tobuf(tarfile.USTAR_FORMAT))
                add("next")""");
        assertThat(Trees.names(root)).containsExactlyInAnyOrder("old", "next");
    }

    @Test
    void takesWhatGnuTarTakesFromOtherPrograms() throws IOException {
        VfsPath root = python("""
                block = bytearray(tarfile.TarInfo("untidy").tobuf(tarfile.GNU_FORMAT))
                block[345:500] = b"a" * 155
                block[148:155] = b"%06o\\0" % tarfile.calc_chksums(bytes(block))[0]
                archive.fileobj.write(block)
                add("padded", b"text", pax_headers={"size": "4".zfill(24)})""");
        assertThat(NativeTools.sh(folder, "tar -tf img").lines()).containsExactly("untidy", "padded");
        assertThat(Trees.names(root)).containsExactlyInAnyOrder("untidy", "padded");
        assertThat(Trees.text(root.child("padded"))).isEqualTo("text");
    }
}
