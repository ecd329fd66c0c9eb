package org.platterfs.itests.stack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.Client;
import org.platterfs.api.CorruptException;
import org.platterfs.api.DeviceInfo;
import org.platterfs.api.Extent;
import org.platterfs.api.Fault;
import org.platterfs.api.FormatRequest;
import org.platterfs.api.MountOptions;
import org.platterfs.api.OpenFile;
import org.platterfs.api.OpenFileInfo;
import org.platterfs.api.Session;
import org.platterfs.api.Space;
import org.platterfs.api.VfsException;
import org.platterfs.block.compressed.CompressedDriver;
import org.platterfs.block.partitions.PartitionsDriver;
import org.platterfs.block.qcow2.Qcow2Driver;
import org.platterfs.fs.ext.ExtDriver;
import org.platterfs.fs.fat.FatDriver;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;

/** What only several drivers together show. */
class StackTest {
    private final ExtDriver ext = new ExtDriver();
    private final Qcow2Driver qcow2 = new Qcow2Driver();
    private final Rig rig = Rig.with(ext, qcow2, new FatDriver(), new PartitionsDriver(), new CompressedDriver());
    private final Session session = rig.session();

    @TempDir
    Path folder;

    @BeforeEach
    void makeImages() throws IOException {
        NativeTools.require("mke2fs", "e2fsck", "debugfs", "qemu-img", "fsck.fat");
        Files.copy(Path.of("../samples/disk.img"), folder.resolve("disk"));
        NativeTools.sh(
                folder,
                "mkdir t; echo old > t/f; mke2fs -qF -t ext4 -d t plain 8M; qemu-img convert -O qcow2 plain t/inner; mke2fs -qF -t ext4 -d t outer 32M");
        session.changeDirectory(rig.host(folder));
    }

    @AfterEach
    void close() throws IOException {
        rig.close();
    }

    private void mount(String source, String letter, String options) throws IOException {
        session.mount(source, letter, MountOptions.parse(null, options));
    }

    @Test
    void anImageInAnImageIsChangedInOneTransaction() throws IOException {
        byte[] bytes = SampleTree.noise(new Random(1), 3_000_000);
        for (boolean keep : new boolean[] {false, true}) {
            session.begin();
            Trees.write(session.path("outer:/inner:/big"), bytes);
            rig.upgrade(qcow2);
            Trees.write(session.path("outer:/f"), "new");
            rig.upgrade(ext);
            if (keep) {
                session.commit();
            } else {
                session.rollback();
            }
            assertThat(session.path("outer:/inner:/big").statIfExists() != null).isEqualTo(keep);
            assertThat(Trees.text(session.path("outer:/f"))).isEqualTo(keep ? "new" : "old\n");
        }
        assertThatThrownBy(() -> session.path("outer:/inner").delete()).hasMessageContaining("mounted image");
        session.close();
        NativeTools.sh(
                folder,
                "e2fsck -fn outer; debugfs -R 'dump inner i' outer; qemu-img check i; qemu-img convert i raw; e2fsck -fn raw; debugfs -R 'dump big big' raw");
        assertThat(folder.resolve("big")).hasBinaryContent(bytes);
    }

    @Test
    void aFileIsTracedDownToTheHost() throws IOException {
        try (OpenFile file = session.path("outer:/inner:/f").open()) {
            List<Extent.Step> steps = file.extentAt(0).steps();
            assertThat(steps)
                    .extracting(Extent.Step::device)
                    .containsExactly("outer:/inner [qcow2]", "outer:/inner", "outer");
            assertThat(Patches.read(folder.resolve("outer"), steps.get(2).offset(), 4))
                    .asString(UTF_8)
                    .isEqualTo("old\n");
        }
    }

    @Test
    void anImageOnTheMemoryFilesystemIsMadeChangedAndCopiedOut() throws IOException {
        session.mount("none", "M:", MountOptions.parse("memory", ""));
        session.begin();
        session.createImage("M:/new", 8 << 20, "qcow2", false);
        session.format("M:/new", FormatRequest.of("ext4"), false);
        Trees.write(session.path("M:/new:/f"), "first");
        session.commit();
        Trees.write(session.path("M:/new:/g"), "second");
        assertThatThrownBy(() -> session.unmount("M:", false)).hasMessageContaining("M:/new is a mounted image");
        session.commit();
        Trees.write(session.path("copy"), Trees.read(session.path("M:/new")));
        assertThat(
                        NativeTools.sh(
                                folder,
                                "qemu-img convert copy raw; e2fsck -fn raw; debugfs -R 'cat f' raw 2>/dev/null; debugfs -R 'cat g' raw 2>/dev/null"))
                .endsWith("firstsecond");
    }

    @Test
    void aSnapshotOfACompressedImageHasTransactionsAndChangesNothing() throws IOException {
        NativeTools.sh(folder, "gzip -1 plain");
        long checksum = Patches.checksum(folder.resolve("plain.gz"));
        assertThatThrownBy(() -> Trees.write(session.path("plain.gz:/f"), ""))
                .hasMessageContaining("Read-only file system: gzip");
        mount("plain.gz", "S:", "snapshot");
        Trees.write(session.path("S:/f"), "kept");
        session.commit();
        session.begin();
        Trees.write(session.path("S:/f"), "undone");
        session.rollback();
        rig.upgrade(ext);
        assertThat(Trees.text(session.path("S:/f"))).isEqualTo("kept");
        assertThat(Trees.text(session.path("plain.gz:/f"))).isEqualTo("old\n");
        session.unmount("S:", false);
        assertThat(Patches.checksum(folder.resolve("plain.gz"))).isEqualTo(checksum);
    }

    @Test
    void twoPartitionsShareATransactionAndAReadOnlyMountSeesItsChanges() throws IOException {
        mount("disk:p2", "R:", "");
        OpenFile motd = session.path("R:/etc/motd").open();
        session.begin();
        Trees.write(session.path("disk:p1:/one"), "1");
        Trees.write(session.path("disk:p2:/two"), "2");
        assertThat(Trees.text(session.path("R:/two"))).isEqualTo("2");
        assertThatThrownBy(() -> session.path("R:/two").delete()).hasMessage("R:/two: Read-only file system");
        session.rollback();
        assertThat(Trees.names(session.path("disk:p1:/"))).doesNotContain("one");
        assertThat(Trees.names(session.path("R:/"))).doesNotContain("two");
        assertThat(Trees.read(motd, 0, 5)).asString(UTF_8).isEqualTo("Hello");
    }

    @Test
    void aVolumeIsFoundByLabelOrUuidAndAMountedOneIsNotFormatted() throws IOException {
        DeviceInfo second = session.devices("disk").children().get(1);
        for (String selector :
                List.of("LABEL=" + second.label(), "UUID=" + second.uuid().toUpperCase(Locale.ROOT))) {
            assertThat(Trees.text(session.path("disk:" + selector + ":/etc/motd")))
                    .startsWith("Hello");
        }
        assertThatThrownBy(() -> session.path("disk:/")).hasMessageContainingAll("p1 (fat", "p2 (ext");
        assertThatThrownBy(() -> session.path("disk:p7:/")).hasMessage("disk:p7: no such volume: p7 (it has p1, p2)");
        assertThatThrownBy(() -> session.format("disk:p2", FormatRequest.of("ext4"), true))
                .hasMessageContaining("is mounted");
        assertThatThrownBy(() -> session.format("disk:p1", FormatRequest.of("ext2"), false))
                .hasMessageContaining("holds fat");
    }

    @Test
    void aFormatThatIsRolledBackLeavesTheOldFilesystemWhole() throws IOException {
        long checksum = Patches.checksum(folder.resolve("plain"));
        try (Session other = session.fork(new Client() {})) {
            other.begin();
            other.format("plain", FormatRequest.of("fat16"), true);
            Trees.write(other.path("plain:/big"), SampleTree.noise(new Random(1), 3_000_000));
        }
        assertThat(Patches.checksum(folder.resolve("plain"))).isEqualTo(checksum);
    }

    @Test
    void corruptionRollsBackAndTurnsTheMountReadOnly() throws IOException {
        NativeTools.sh(folder, "debugfs -w -R 'sif f checksum 1' -n plain");
        mount("plain", "W:", "rw");
        OpenFile file = session.path("W:/new").open(StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        assertThatThrownBy(() -> session.path("W:/f").stat()).isInstanceOf(CorruptException.class);
        assertThat(session.path("W:/new").statIfExists()).isNull();
        assertThatThrownBy(() -> Trees.mkdir(session.path("W:/d"))).hasMessageContainingAll("Read-only", "checksum");
        assertThatThrownBy(session::commit).hasMessageContaining("rolled back");
        assertThatThrownBy(file::size).hasMessageContaining("Stale");
    }

    @Test
    @Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void manyThreadsOpenRenameUnlinkUnmountAndSwapWithoutDeadlockOrLeak() throws Exception {
        mount("outer:/inner", "S:", "rw");
        Space empty = session.path("S:/").volume().space();
        assertThat(descriptors()).contains(folder + "/outer");
        disturbFromManyThreads(true);
        // An unmount frees every vnode, and so would hide one that is held by mistake.
        disturbFromManyThreads(false);
        for (String name : Trees.names(session.path("S:/"))) {
            if (name.matches("\\d")) {
                session.path("S:/" + name).delete();
            }
        }
        session.commit();
        assertThat(session.path("S:/").volume().space())
                .as("the room that is left once no vnode keeps an unlinked file")
                .isEqualTo(empty);
        assertThat(rig.vfs().openFiles()).extracting(OpenFileInfo::access).containsExactly("cwd");
        session.unmount("S:", false);
        session.close();
        assertThat(rig.vfs().mounts()).hasSize(1);
        assertThat(descriptors()).doesNotContain(folder.toString());
        NativeTools.sh(
                folder,
                "e2fsck -fn outer; debugfs -R 'dump inner i' outer; qemu-img check i; qemu-img convert i raw; e2fsck -fn raw");
    }

    /** Descriptors come and go while they are listed, which makes ls fail. */
    private static String descriptors() throws IOException {
        return NativeTools.sh(
                Path.of("/"),
                "ls -l /proc/$1/fd || true",
                ProcessHandle.current().pid());
    }

    private void disturbFromManyThreads(boolean unmounts) throws Exception {
        List<Callable<Object>> tasks = new ArrayList<>();
        for (int thread = 0; thread < 6; thread++) {
            Random random = new Random(thread);
            tasks.add(() -> {
                for (int done = 0; done < 200; ) {
                    done += disturb(random, unmounts) ? 1 : 0;
                }
                return true;
            });
        }
        ExecutorService pool = Executors.newCachedThreadPool();
        try {
            for (Future<Object> result : pool.invokeAll(tasks, 2, TimeUnit.MINUTES)) {
                if (result.isCancelled()) {
                    throw new AssertionError("a thread is stuck: "
                            + Arrays.toString(
                                    ManagementFactory.getThreadMXBean().dumpAllThreads(true, true)));
                }
                result.get();
            }
        } finally {
            pool.shutdownNow();
        }
    }

    private boolean disturb(Random random, boolean unmounts) throws IOException {
        String name = "S:/" + random.nextInt(5);
        try (Session own = session.fork(new Client() {})) {
            switch (random.nextInt(20)) {
                case 0 -> {
                    synchronized (rig) {
                        rig.upgrade(random.nextBoolean() ? ext : qcow2);
                    }
                }
                case 1 -> {
                    if (!unmounts) {
                        return false;
                    }
                    synchronized (this) {
                        own.unmount("S:", random.nextBoolean());
                        // A new mount rightly fails while no driver knows its format.
                        synchronized (rig) {
                            assertThatCode(() -> own.mount("outer:/inner", "S:", MountOptions.parse(null, "rw")))
                                    .doesNotThrowAnyException();
                        }
                    }
                }
                case 2, 3, 4 -> own.path(name).renameTo(own.path("S:/" + random.nextInt(5)), true);
                case 5, 6, 7 -> own.path(name).delete();
                case 8, 9 -> Trees.names(own.path("S:/"));
                default -> {
                    try (OpenFile file = own.path(name)
                            .open(StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
                        byte[] block = new byte[5000];
                        Arrays.fill(block, (byte) 7);
                        file.write(ByteBuffer.wrap(block), 0);
                        assertThat(Trees.read(file, 0, 6000)).isEqualTo(block);
                    }
                }
            }
            return true;
        } catch (NoSuchFileException e) {
            return false;
        } catch (VfsException e) {
            assertThat(e.fault()).as(e.getMessage()).isIn(Fault.STALE, Fault.BUSY);
            return false;
        }
    }
}
