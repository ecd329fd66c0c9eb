package org.platterfs.support.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.platterfs.api.Fault;
import org.platterfs.api.Listing;
import org.platterfs.api.MountOptions;
import org.platterfs.api.OpenFile;
import org.platterfs.api.RangeLock;
import org.platterfs.api.Session;
import org.platterfs.api.VfsPath;

class OpenFileTest extends CoreFixture {
    private static OpenFile create(VfsPath path) throws IOException {
        return path.open(StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
    }

    @Test
    void anUnlinkedFileKeepsItsRoomUntilTheLastClose() throws IOException {
        VfsPath root = rig.memory();
        long free = root.volume().space().freeBytes();
        Trees.write(root.child("f"), new byte[100_000]);
        OpenFile first = root.child("f").open();
        OpenFile second = root.child("f").open();
        root.child("f").delete();
        first.close();
        assertThat(Trees.read(second, 0, 200_000)).hasSize(100_000);
        assertThat(second.stat().links()).isZero();
        second.close();
        assertThat(root.volume().space().freeBytes()).isEqualTo(free);
    }

    @Test
    @Timeout(20)
    void locksExcludeOtherOpenFiles() throws Exception {
        VfsPath path = rig.memory().child("f");
        OpenFile first = create(path);
        OpenFile second = create(path);
        assertThat(first.tryLock(0, 10, true)).isNotNull();
        assertThat(first.tryLock(20, 10, false)).isNotNull();
        assertThat(second.tryLock(5, 10, true)).isNotNull();
        assertThat(second.tryLock(9, 1, false)).isNull();
        assertThat(second.tryLock(29, 5, true)).isNull();
        assertThat(second.tryLock(30, 5, false)).isNotNull();
        FutureTask<RangeLock> waiting = new FutureTask<>(() -> second.lock(20, 1, false));
        new Thread(waiting).start();
        first.close();
        assertThat(waiting.get().isValid()).isTrue();
    }

    @Test
    void appendsFromManyThreadsAllLand() throws Exception {
        for (VfsPath path : List.of(at("log"), rig.memory().child("log"))) {
            Damage.inParallel(4, thread -> () -> {
                try (OpenFile file = path.open(StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
                    for (int i = 0; i < 300; i++) {
                        file.write(ByteBuffer.wrap(new byte[] {1, 2, 3}));
                    }
                }
            });
            assertThat(path.stat().size()).isEqualTo(3600);
        }
    }

    @Test
    void aListingGivesEachEntryOnceWhileTheDirectoryChanges() throws IOException {
        VfsPath root = rig.memory();
        for (int i = 0; i < 500; i++) {
            Trees.write(root.child("old" + i), "");
        }
        List<String> seen = new ArrayList<>();
        try (Listing listing = root.list()) {
            for (Listing.Entry entry = listing.next(); entry != null; entry = listing.next()) {
                seen.add(entry.name());
                entry.path().renameTo(root.child("new" + entry.name()), false);
            }
        }
        assertThat(seen).hasSize(500).doesNotHaveDuplicates().allMatch(name -> name.startsWith("old"));
    }

    @Test
    void anInterruptTakesNeitherAFileNorADeviceAway() throws IOException {
        Path image = Files.write(folder.resolve("image"), SampleTree.noise(new Random(1), 300_000));
        try (OpenFile disk = session.openVolume(image.toString(), true);
                OpenFile file = create(at("f"))) {
            Thread.currentThread().interrupt();
            disk.write(ByteBuffer.wrap(new byte[] {7}), 5);
            disk.sync();
            file.write(ByteBuffer.wrap(Trees.read(disk, 5, 1)));
            assertThatThrownBy(() -> disk.copyTo(0, 300_000, file)).isInstanceOf(InterruptedIOException.class);
            assertThat(Thread.interrupted()).isTrue();
            assertThat(Trees.read(file, 0, 9)).containsExactly(7);
        }
        assertThat(Patches.read(image, 5, 1)).containsExactly(7);
    }

    @Test
    void aCopyKeepsHolesAndTheLength() throws IOException {
        OpenFile source = create(at("sparse"));
        source.write(ByteBuffer.wrap(new byte[] {1}), 3_000_000);
        source.setSize(9_000_001);
        OpenFile copy = create(rig.memory().child("copy"));
        assertThat(source.copyTo(0, Long.MAX_VALUE, copy)).isEqualTo(9_000_001);
        assertThat(Trees.checksum(copy)).isEqualTo(Trees.checksum(source));
        assertThat(copy.stat().allocatedBytes()).isLessThan(100_000);
    }

    @Test
    void aLongCopyToTheHostHasEveryPieceInItsPlace() throws IOException {
        byte[] bytes = SampleTree.noise(new Random(1), (20 << 20) + 512);
        Arrays.fill(bytes, 3_000_000, 9_000_000, (byte) 0);
        Arrays.fill(bytes, 19_000_000, bytes.length, (byte) 0);
        Path image = Files.write(folder.resolve("image"), bytes);
        try (OpenFile disk = session.openVolume(image.toString(), false);
                OpenFile copy = create(at("copy"))) {
            assertThat(disk.copyTo(0, 9_000_001, copy)).isEqualTo(9_000_001);
            assertThat(copy.size()).isEqualTo(9_000_001);
            assertThat(disk.copyTo(9_000_001, Long.MAX_VALUE, copy)).isEqualTo(bytes.length - 9_000_001);
        }
        assertThat(Files.mismatch(image, folder.resolve("copy"))).isEqualTo(-1);
    }

    @Test
    void aDeviceWithLargeSectorsTakesWritesByTheByte() throws IOException {
        Random random = new Random(1);
        byte[] model = new byte[1 << 20];
        for (int round = 0; round < 3; round++) {
            try (Session other = rig.newSession(Map.of());
                    OpenFile disk = other.openVolume("ram://d?size=1M&sector=4096", true)) {
                assertThat(Arrays.mismatch(Trees.read(disk, 0, model.length + 1), model))
                        .isEqualTo(-1);
                for (int i = 0; i < 30; i++) {
                    byte[] bytes = SampleTree.noise(random, random.nextInt(10_000));
                    int at = random.nextInt(model.length - bytes.length);
                    disk.write(ByteBuffer.wrap(bytes), at);
                    System.arraycopy(bytes, 0, model, at, bytes.length);
                }
            }
        }
    }

    @Test
    void aFullMemoryFilesystemSaysSo() throws IOException {
        VfsPath root = session.open("none", MountOptions.parse("memory", "size=64K"));
        assertFault(Fault.NO_SPACE, () -> Trees.write(root.child("f"), SampleTree.noise(new Random(1), 70_000)));
        root.child("f").delete();
        Trees.write(root.child("g"), SampleTree.noise(new Random(1), 30_000));
    }
}
