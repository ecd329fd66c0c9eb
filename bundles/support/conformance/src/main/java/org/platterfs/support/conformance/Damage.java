package org.platterfs.support.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.platterfs.api.DeviceInfo;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.Listing;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsException;
import org.platterfs.api.VfsPath;
import org.platterfs.spi.Driver;

/** What a driver must do with an image that is damaged: give the right result or a clear error, and quickly. */
public final class Damage {
    private static final Duration LIMIT = Duration.ofSeconds(30);
    private static final int MAX_ENTRIES = 3000;
    private static final byte[] ODD_VALUES = {0, 1, 0x7F, (byte) 0x80, (byte) 0xFF};

    /** Reads what there is to read in an image. */
    interface Reader {
        /** Reads it; {@code deeply} includes the content of files. */
        void read(Rig rig, Path image, boolean deeply) throws IOException;
    }

    private Damage() {}

    static long seed() {
        return Long.getLong("platter.seed", 1);
    }

    /** The mutation test of {@link FilesystemContract}, for a driver that cannot take all of that. It changes the image. */
    public static void mutateFilesystem(Path image, List<? extends Driver> drivers) throws IOException {
        mutate(image, drivers, (rig, file, deeply) -> tolerate(() -> explore(rig.root(file), deeply)));
    }

    /** Changes a few of the bytes that the reader looks at, again and again. */
    static void mutate(Path image, List<? extends Driver> drivers, Reader reader) throws IOException {
        Recorder recorder = Recorder.ofReads();
        try (Rig rig = Rig.recording(recorder, drivers)) {
            reader.read(rig, image, false);
        }
        long size = Files.size(image);
        List<Long> sectors =
                recorder.sectorsRead().stream().filter(sector -> sector < size).toList();
        for (int round = 0; round < Integer.getInteger("platter.mutations", 120); round++) {
            Random random = new Random(seed() * 1_000_003 + round * 7919L);
            // Half of the rounds go to the first sectors, where most formats keep their headers.
            long sector =
                    sectors.get(random.nextInt(random.nextBoolean() ? sectors.size() : Math.min(sectors.size(), 12)));
            byte[] original = Patches.read(image, sector, (int) Math.min(512, size - sector));
            Patches.write(image, sector, mutated(original, random));
            try {
                expectClear(
                        image,
                        drivers,
                        reader,
                        "mutation " + round + " of seed " + seed() + ", in the sector at byte " + sector);
            } finally {
                Patches.write(image, sector, original);
            }
        }
    }

    private static byte[] mutated(byte[] original, Random random) {
        byte[] bytes = original.clone();
        for (int changes = 1 + random.nextInt(4); changes > 0; changes--) {
            int at = random.nextInt(random.nextBoolean() ? bytes.length : Math.min(bytes.length, 128));
            int end = Math.min(bytes.length, at + (1 << random.nextInt(4)));
            switch (random.nextInt(4)) {
                case 0 -> bytes[at] ^= (byte) (1 << random.nextInt(8));
                case 1 -> bytes[at] = (byte) random.nextInt();
                case 2 -> Arrays.fill(bytes, at, end, ODD_VALUES[random.nextInt(ODD_VALUES.length)]);
                default ->
                    System.arraycopy(original, random.nextInt(bytes.length - (end - at) + 1), bytes, at, end - at);
            }
        }
        return bytes;
    }

    static void expectClear(Path image, List<? extends Driver> drivers, Reader reader, String what) {
        org.junit.jupiter.api.Assertions.assertTimeoutPreemptively(
                LIMIT,
                () -> {
                    try (Rig rig = Rig.with(drivers)) {
                        tolerate(() -> reader.read(rig, image, true));
                    } catch (AssertionError e) {
                        throw new AssertionError(what + ": " + e.getMessage(), e);
                    }
                },
                what);
    }

    interface Step {
        void run() throws IOException;
    }

    /** Runs a step that may fail as a damaged image makes things fail, but not by a fault in the driver. */
    static void tolerate(Step step) {
        try {
            step.run();
        } catch (IOException e) {
            if (!(e instanceof FileSystemException)
                    || (e instanceof VfsException known
                            && (known.fault() == Fault.DRIVER_FAILED || known.fault() == Fault.IO))) {
                Throwable root = e;
                while (root.getCause() != null) {
                    root = root.getCause();
                }
                throw new AssertionError(
                        VfsException.describe(e) + " at "
                                + Arrays.stream(root.getStackTrace()).limit(6).toList(),
                        e);
            }
        }
    }

    /** Visits what can be reached of a tree, up to a limit, and goes on after each error. */
    static void explore(VfsPath root, boolean deeply) {
        Deque<VfsPath> waiting = new ArrayDeque<>(List.of(root));
        tolerate(() -> root.volume().space());
        for (int visited = 0; visited < MAX_ENTRIES && !waiting.isEmpty(); visited++) {
            VfsPath path = waiting.pop();
            tolerate(() -> visit(path, waiting, deeply));
        }
    }

    private static void visit(VfsPath path, Deque<VfsPath> waiting, boolean deeply) throws IOException {
        Stat stat = path.stat(LinkOption.NOFOLLOW_LINKS);
        tolerate(() -> {
            for (String name : path.listXattrs(LinkOption.NOFOLLOW_LINKS)) {
                path.getXattr(name, LinkOption.NOFOLLOW_LINKS);
            }
        });
        if (stat.type() == FileType.SYMLINK) {
            path.readLink();
        } else if (stat.type() == FileType.FILE && deeply) {
            try (OpenFile file = path.open()) {
                sample(file);
            }
        } else if (stat.isDirectory()) {
            tolerate(() -> path.child("absent").statIfExists());
            try (Listing listing = path.list()) {
                AtomicBoolean ended = new AtomicBoolean();
                for (int count = 0; count < MAX_ENTRIES && !ended.get(); count++) {
                    boolean byName = count % 8 == 0;
                    tolerate(() -> {
                        Listing.Entry entry = listing.next();
                        if (entry == null) {
                            ended.set(true);
                        } else {
                            waiting.add(byName ? path.child(entry.name()) : entry.path());
                        }
                    });
                }
            }
        }
    }

    /** Reads the start, the middle and the end of a file of any size. */
    static void sample(OpenFile file) throws IOException {
        long size = file.size();
        assertThat(size).as("a file's size").isNotNegative();
        int length = (int) Math.min(size, 128 * 1024);
        for (long at : new TreeSet<>(List.of(0L, (size - length) / 2, size - length))) {
            tolerate(() -> file.read(ByteBuffer.allocate(length), at));
        }
    }

    /** Checks that no driver takes a file that is no image for one. */
    static void requireUnrecognised(Path folder, List<? extends Driver> drivers) throws IOException {
        Random random = new Random(seed());
        for (int size : new int[] {0, 1, 511, 512, 4097, 3 << 20}) {
            for (byte[] content :
                    List.of(new byte[size], SampleTree.noise(random, size), SampleTree.text(random, size))) {
                Path file = Files.write(folder.resolve("no-image"), content);
                try (Rig rig = Rig.with(drivers)) {
                    DeviceInfo device = rig.session().devices(file.toString());
                    assertThat(Arrays.asList(device.filesystem(), device.layer()))
                            .as("what is found in %d bytes that are no image", size)
                            .containsOnlyNulls();
                }
            }
        }
    }

    /** Runs a task on several threads at once. */
    static void inParallel(int threads, IntFunction<Step> task) throws InterruptedException, ExecutionException {
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            List<Callable<Boolean>> calls = IntStream.range(0, threads)
                    .<Callable<Boolean>>mapToObj(i -> () -> {
                        task.apply(i).run();
                        return true;
                    })
                    .toList();
            for (Future<Boolean> result : pool.invokeAll(calls)) {
                result.get();
            }
        } finally {
            pool.shutdownNow();
        }
    }
}
