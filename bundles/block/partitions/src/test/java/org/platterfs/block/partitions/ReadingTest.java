package org.platterfs.block.partitions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.DeviceInfo;
import org.platterfs.api.PartitionTable;
import org.platterfs.api.Session;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;

class ReadingTest {
    private static final String GPT =
            "printf 'label: gpt\\nsize=1MiB,type=U,name=\"Démarrage\"\\nsize=2MiB\\n' | sfdisk -q --no-reread --no-tell-kernel img;";
    private static final String LOGICAL =
            "printf 'size=1MiB\\ntype=f\\nsize=1MiB\\nsize=1MiB\\nsize=2MiB\\n' | sfdisk -q --no-reread --no-tell-kernel img;";

    @TempDir
    Path folder;

    private final Rig rig = Rig.with(new PartitionsDriver());

    @AfterEach
    void close() throws IOException {
        rig.close();
    }

    private Path make(String script) throws IOException {
        NativeTools.require("sfdisk", "fdisk");
        NativeTools.sh(folder, "truncate -s 16M img;" + script);
        return folder.resolve("img");
    }

    private DeviceInfo devices(Path image) throws IOException {
        return rig.session().devices(image.toString());
    }

    private List<String> partitions(Path image) throws IOException {
        return devices(image).children().stream()
                .map(child -> child.name() + "=" + (child.sizeBytes() >> 20))
                .toList();
    }

    @Test
    void givesTypesLabelsAndUuidsAsSfdiskDoes() throws IOException {
        DeviceInfo disk = devices(make(GPT));
        assertThat(disk.children().get(0).properties())
                .containsEntry("PARTLABEL", "Démarrage")
                .containsEntry("PARTTYPE", "c12a7328-f81f-11d2-ba4b-00a0c93ec93b");
        assertThat(NativeTools.sh(folder, "sfdisk -d img"))
                .containsIgnoringCase("label-id: " + disk.uuid())
                .containsIgnoringCase(
                        "uuid=" + disk.children().get(1).properties().get("PARTUUID"));
    }

    @ParameterizedTest
    @CsvSource({"512, 16M", "530, 16M", "1060, 16M", "512, 40M", "1060, 40M"})
    void fallsBackOnTheBackupEvenIfTheDiskHasGrown(int damagedByte, String size) throws IOException {
        Path image = make(GPT + "truncate -s " + size + " img");
        Patches.write(image, damagedByte, new byte[] {0x77, 0x77});
        assertThat(partitions(image)).containsExactly("p1=1", "p2=2");
        assertThat(rig.warnings()).singleElement().asString().contains("backup");
    }

    @Test
    void saysWhenBothCopiesAreDamaged() throws IOException {
        Path image = make(GPT + "truncate -s 8M img");
        Patches.write(image, 1060, new byte[] {0x77});
        assertThat(devices(image).problem()).contains("checksum of the entries");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gpt", "mbr"})
    void findsSectorsOf4096Bytes(String type) throws IOException {
        Path image = make("");
        try (Rig maker = Rig.with(new PartitionsDriver());
                Session session = maker.newSession(Map.of("sectorsize", "4096"))) {
            session.partition(
                    image.toString(),
                    new PartitionTable(type, List.of(new PartitionTable.Partition(8 << 20, "linux", ""))),
                    true);
        }
        assertThat(NativeTools.sh(folder, "fdisk -b 4096 -l img")).containsPattern("img1[ *]+256 +2303 +2048 +8M");
        DeviceInfo first = devices(image).children().get(0);
        assertThat(first.sectorBytes()).isEqualTo(4096);
        assertThat(first.sizeBytes()).isEqualTo(8 << 20);
    }

    @Test
    void theOptionGivesTheSectorSize() throws IOException {
        DeviceInfo disk = rig.newSession(Map.of("sectorsize", "2048"))
                .devices(make(LOGICAL).toString());
        assertThat(disk.children().get(0).sizeBytes()).isEqualTo(4 << 20);
    }

    @Test
    void numbersLogicalPartitionsFromFive() throws IOException {
        assertThat(partitions(make(LOGICAL))).containsExactly("p1=1", "p5=1", "p6=1", "p7=2");
        assertThat(rig.warnings()).isEmpty();
    }

    @Test
    void aLoopOfLogicalPartitionsEnds() throws IOException {
        Path image = make(LOGICAL);
        Patches.write(image, (4 << 20) + 446 + 16 + 8, new byte[4]);
        assertThat(partitions(image)).containsExactly("p1=1", "p5=1", "p6=1");
        assertThat(rig.warnings()).singleElement().asString().contains("does not end");
    }

    /** The first partition is moved onto an extended boot record, or onto a logical partition. */
    @ParameterizedTest
    @ValueSource(ints = {2049, 6150})
    void partitionsThatOverlapAreNotWritten(int sector) throws IOException {
        Path image = make(LOGICAL);
        Patches.write(
                image,
                446 + 8,
                ByteBuffer.allocate(8)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putInt(sector)
                        .putInt(sector < 4096 ? 2048 : 1)
                        .array());
        assertThat(partitions(image)).hasSize(4);
        assertThatThrownBy(() -> rig.session().openVolume(image + ":p1", true))
                .hasMessageContainingAll("Read-only", "overlaps");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPartitionOnTheEntriesOfAGptIsNotWritten(boolean backup) throws IOException {
        Path image = make(GPT);
        long sector = backup ? Files.size(image) / 512 - 2 : 33;
        ByteBuffer entries = ByteBuffer.wrap(Patches.read(image, 1024, 128 * 128))
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(Gpt.STARTING_LBA, sector)
                .putLong(Gpt.ENDING_LBA, sector);
        ByteBuffer header = ByteBuffer.wrap(Patches.read(image, 512, 92)).order(ByteOrder.LITTLE_ENDIAN);
        header.putInt(88, GptHeader.crc(entries)).putInt(16, 0).putInt(16, GptHeader.crc(header));
        Patches.write(image, 512, header.array());
        Patches.write(image, 1024, entries.array());
        assertThatThrownBy(() -> rig.session().openVolume(image + ":p1", true))
                .hasMessageContaining("p1 at byte " + sector * 512 + " overlaps");
    }

    @Test
    void aPartitionAtSectorZeroIsLeftOut() throws IOException {
        Path image = make("printf 'size=1MiB\\nsize=2MiB\\n' | sfdisk -q --no-reread --no-tell-kernel img");
        Patches.write(image, 446 + 8, new byte[] {0, 0, 0, 0, 0, (byte) 0x80, 0, 0});
        assertThat(partitions(image)).containsExactly("p2=2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"mkfs.fat img", "mkfs.fat --mbr=y img", "mkfs.exfat img", "mkntfs -qFf img"})
    void aBootSectorIsNoTable(String command) throws IOException {
        NativeTools.require(command.split(" ")[0]);
        assertThat(devices(make(command)).layer()).isNull();
    }

    @Test
    void aTableOverAnOldBootSectorCounts() throws IOException {
        NativeTools.require("mkfs.fat");
        Path image = make("cp img old; mkfs.fat old;" + LOGICAL + "dd if=old of=img bs=440 count=1 conv=notrunc");
        assertThat(partitions(image)).hasSize(4);
    }
}
