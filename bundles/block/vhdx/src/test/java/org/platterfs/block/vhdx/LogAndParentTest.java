package org.platterfs.block.vhdx;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.OpenFile;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;
import org.platterfs.support.disks.Guids;

/** QEMU leaves neither a pending log nor a differencing disk, so its images are changed into those. */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer wraps a whole array.
class LogAndParentTest {
    private static final int MIB = 1 << 20;
    private static final int TABLE = 2 * MIB;
    private static final int METADATA = 3 * MIB;

    @TempDir
    Path folder;

    private Path make(String name, String writes) throws IOException {
        NativeTools.require("qemu-img", "qemu-io");
        NativeTools.sh(
                folder,
                "qemu-img create -f vhdx -o block_size=1M,block_state_zero=on $1 5G; qemu-io " + writes + " $1",
                name);
        return folder.resolve(name);
    }

    private static ByteBuffer at(Path file, long offset, int length) throws IOException {
        return ByteBuffer.wrap(Patches.read(file, offset, length)).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static int byteAt(Path image, long offset, boolean writable) throws IOException {
        try (Rig rig = Rig.with(new VhdxDriver());
                OpenFile disk = rig.session().openVolume(image.toString(), writable)) {
            return Trees.read(disk, offset, 1)[0];
        }
    }

    @Test
    void blocksAfterTheFirstChunkSkipItsBitmapEntry() throws IOException {
        assertThat(byteAt(make("disk", "-c 'write -P 9 4100M 512'"), 4100L * MIB, false))
                .isEqualTo(9);
    }

    @Test
    void aPendingLogIsReplayedAsQemuReplaysIt() throws IOException {
        Path image = make("disk", "-c 'write -P 5 0 4K'");
        UUID id = new UUID(1, 2);
        ByteBuffer sector = at(image, TABLE, 4096);
        ByteBuffer entry = Checksums.start(8192, 0x6567_6F6C)
                .putInt(8, 8192)
                .putLong(16, 77)
                .putInt(24, 1)
                .putLong(48, Files.size(image))
                .putLong(56, Files.size(image));
        Guids.put(entry, 32, id);
        entry.put(64, "desc".getBytes(US_ASCII))
                .putLong(72, sector.getLong(0))
                .putInt(68, sector.getInt(4092))
                .putLong(80, TABLE)
                .putLong(88, 77);
        entry.put(4096, sector.array())
                .put(4096, "data".getBytes(US_ASCII))
                .putInt(4100, 0)
                .putInt(8188, 77);
        Patches.write(image, MIB, new byte[MIB]);
        Patches.write(image, MIB, Checksums.seal(entry).array());
        Patches.write(image, TABLE, new byte[8]);
        assertThat(byteAt(image, 0, false)).isZero();
        for (int offset : new int[] {64 << 10, 128 << 10}) {
            ByteBuffer header = at(image, offset, 4096);
            Guids.put(header, 48, id);
            Patches.write(image, offset, Checksums.seal(header).array());
        }
        long pending = Patches.checksum(image);
        assertThat(byteAt(image, 0, false)).isEqualTo(5);
        assertThat(Patches.checksum(image)).isEqualTo(pending);
        assertThat(NativeTools.sh(
                        folder, "cp disk copy; qemu-img check -r all copy; qemu-io -r -c 'read -P 5 0 4K' copy"))
                .doesNotContain("failed");
        assertThat(byteAt(image, 0, true)).isEqualTo(5);
        assertThat(NativeTools.sh(folder, "qemu-img check disk; qemu-io -r -c 'read -P 5 0 4K' disk"))
                .doesNotContain("failed");
    }

    @Test
    void aLogCannotHaveTheFileZeroedOverAndOver() throws IOException {
        Path image = make("disk", "-c 'write -P 5 0 4K'");
        UUID id = new UUID(1, 2);
        ByteBuffer entry = Checksums.start(MIB, 0x6567_6F6C).putInt(8, MIB).putInt(24, 32_000);
        Guids.put(entry, 32, id);
        for (int at = 64; at < MIB; at += 32) {
            entry.put(at, "zero".getBytes(US_ASCII)).putLong(at + 8, 1L << 40).putLong(at + 16, 4 * MIB);
        }
        Patches.write(image, MIB, Checksums.seal(entry).array());
        for (int offset : new int[] {64 << 10, 128 << 10}) {
            ByteBuffer header = at(image, offset, 4096);
            Guids.put(header, 48, id);
            Patches.write(image, offset, Checksums.seal(header).array());
        }
        assertThatThrownBy(() -> byteAt(image, 0, false)).hasMessageContaining("the bytes that the log zeroes");
    }

    @Test
    void aDifferencingDiskShowsItsParentWhereItHoldsNothing() throws IOException {
        Path parent = make("parent", "-c 'write -P 1 0 3M'");
        Path child = make("child", "-c 'write -P 2 0 1M'");
        UUID linkage = Guids.get(at(parent, 128 << 10, 4096), 32);
        ByteBuffer metadata = at(child, METADATA, 128 << 10);
        metadata.putInt(metadata.getInt(32 + 16) + 4, 2)
                .putChar(10, (char) 6)
                .putInt(192 + 16, 96 << 10)
                .putInt(192 + 20, 1000)
                .putInt(192 + 24, 4);
        Guids.put(metadata, 192, UUID.fromString("A8D35F2D-B30B-454D-ABF7-D3D84834AB0C"));
        ByteBuffer locator =
                metadata.slice(96 << 10, 1000).order(ByteOrder.LITTLE_ENDIAN).putChar(18, (char) 2);
        Guids.put(locator, 0, UUID.fromString("B04AEFB7-D19E-4A81-B789-25B8E9445913"));
        List<String> texts = List.of("parent_linkage", "{" + linkage + "}", "relative_path", ".\\parent");
        for (int i = 0; i < texts.size(); i++) {
            int entry = 20 + i / 2 * 12;
            locator.put(100 + 200 * i, texts.get(i).getBytes(UTF_16LE))
                    .putInt(entry + i % 2 * 4, 100 + 200 * i)
                    .putChar(entry + 8 + i % 2 * 2, (char) (2 * texts.get(i).length()));
        }
        Patches.write(child, METADATA, metadata.array());
        long bitmap = Files.size(child);
        Patches.write(child, bitmap, Arrays.copyOf(new byte[] {2}, MIB));
        ByteBuffer table = at(child, TABLE, 8 * 4097);
        Patches.write(
                child,
                TABLE,
                table.putLong(0, table.getLong(0) | 7)
                        .putLong(8, 0)
                        .putLong(16, 2)
                        .putLong(8 * 4096, bitmap | 6)
                        .array());
        assertThat(List.of(
                        byteAt(child, 511, false),
                        byteAt(child, 512, false),
                        byteAt(child, 1024, false),
                        byteAt(child, MIB, false),
                        byteAt(child, 2 * MIB, false)))
                .containsExactly(1, 2, 1, 1, 0);
        NativeTools.sh(folder, "qemu-io -c 'write 0 512' parent");
        assertThatThrownBy(() -> byteAt(child, 0, false)).hasMessageContaining("its parent ./parent has changed");
    }
}
