package org.platterfs.itests.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.platterfs.api.Client;
import org.platterfs.api.DriverInfo;
import org.platterfs.api.MountOptions;
import org.platterfs.api.Session;
import org.platterfs.core.Core;
import org.platterfs.core.Settings;
import org.platterfs.core.overlay.LogStorage;
import org.platterfs.fs.host.HostDriver;
import org.platterfs.itests.fuzz.PatchedFiles.Page;
import org.platterfs.spi.Driver;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.support.conformance.Rig;

/**
 * Fuzzes the drivers of an image format through the real core. Each {@code NAME.img} that the script made is a fixture,
 * which may name the other files there, and has the mount options in {@code NAME.img.options}. An input is a byte that
 * chooses the fixture, a byte of flags, and patches to it.
 */
final class ImageTarget implements Target {
    private static final int SEEDS_PER_FIXTURE = 30;

    /** If both of these flags are set, checksums count. */
    private static final int CHECKSUMS = 0x06;

    private static final int WRITING = 0x01;

    private final Setup setup;
    private final List<Driver> drivers;
    private final boolean writable;
    private final Map<String, ByteBuffer> originals = new TreeMap<>();
    private final List<Fixture> fixtures = new ArrayList<>();

    ImageTarget(Setup setup) throws IOException, ReflectiveOperationException {
        this.setup = setup;
        drivers = setup.drivers();
        writable = setup.words("writable").contains("yes");
        try (Stream<Path> files = Files.list(setup.fixtures())) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                try (FileChannel channel = FileChannel.open(file)) {
                    originals.put(
                            file.getFileName().toString(),
                            channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size()));
                }
            }
        }
        for (String name : originals.keySet()) {
            if (name.endsWith(".img")) {
                fixtures.add(new Fixture(name, pagesRead(name), new PatchedFiles(originals, page -> {})));
            }
        }
    }

    /** The list is kept with the fixture, so that inputs keep their meaning when a driver comes to read otherwise. */
    private List<Page> pagesRead(String name) throws IOException {
        Path list = setup.fixtures().resolve(name + ".pages");
        if (!Files.exists(list)) {
            Set<Page> pages = Collections.synchronizedSet(new LinkedHashSet<>());
            Outcome outcome = new Outcome(reason -> System.out.println("fixture " + name + ": " + reason));
            use(name, new PatchedFiles(originals, pages::add), writable, outcome);
            if (outcome.firstFault() != null) {
                throw new IOException("the fixture " + name + " fails as it is", outcome.firstFault());
            }
            Files.write(
                    list,
                    pages.stream()
                            .map(page -> page.number() + " " + page.file())
                            .toList());
        }
        return Files.readAllLines(list).stream()
                .map(line -> line.split(" ", 2))
                .map(words -> new Page(words[1], Long.parseLong(words[0])))
                .toList();
    }

    @Override
    public List<byte[]> seeds() {
        Random random = new Random(1);
        List<byte[]> seeds = new ArrayList<>();
        for (int i = 0; i < SEEDS_PER_FIXTURE * fixtures.size(); i++) {
            byte[] seed = new byte[2 + (i < fixtures.size() ? 0 : Fixture.PATCH_BYTES * (1 + random.nextInt(3)))];
            random.nextBytes(seed);
            seed[0] = (byte) (i % fixtures.size());
            seeds.add(seed);
        }
        return seeds;
    }

    private Fixture fixture(byte[] input) {
        return fixtures.get(Byte.toUnsignedInt(input[0]) % fixtures.size());
    }

    private PatchedFiles patched(byte[] input) {
        PatchedFiles files = new PatchedFiles(originals, page -> {});
        ByteBuffer patches = ByteBuffer.wrap(input, 2, input.length - 2).order(ByteOrder.LITTLE_ENDIAN);
        while (patches.remaining() >= Fixture.PATCH_BYTES) {
            fixture(input).patch(patches, files);
        }
        ByteBuffer sums = originals.get(fixture(input).name + ".crc32");
        if (sums != null && (input[1] & CHECKSUMS) != CHECKSUMS) {
            UTF_8.decode(sums.duplicate())
                    .toString()
                    .lines()
                    .forEach(line -> reseal(files.file(fixture(input).name), line));
        }
        return files;
    }

    /**
     * Repairs a CRC-32 that a library checks, where no hook reaches.
     *
     * @param line of {@code NAME.img.crc32}: the start and length of the bytes, and the place of their sum
     */
    private static void reseal(PatchedFiles.File file, String line) {
        long[] numbers = Stream.of(line.split(" ")).mapToLong(Long::parseLong).toArray();
        ByteBuffer bytes = ByteBuffer.allocate((int) numbers[1]);
        file.read(numbers[0], bytes);
        CRC32 crc = new CRC32();
        crc.update(bytes.flip());
        for (int i = 0; i < Integer.BYTES; i++) {
            long at = numbers[2] + i;
            file.page(at / PatchedFiles.PAGE_BYTES)[(int) (at % PatchedFiles.PAGE_BYTES)] =
                    (byte) (crc.getValue() >> (8 * i));
        }
    }

    @Override
    public void run(byte[] input, Outcome outcome) throws IOException {
        if (input.length >= 2) {
            Hooks.bypassing = (input[1] & CHECKSUMS) != CHECKSUMS;
            use(fixture(input).name, patched(input), writable && (input[1] & WRITING) != 0, outcome);
        }
    }

    private void use(String name, PatchedFiles files, boolean writing, Outcome outcome) {
        // No limit goes by the clock, which says nothing on a busy machine.
        Duration never = Duration.ofDays(1);
        try (Core core = new Core(new Settings(never, never, Instant.EPOCH, setup.folder(), LogStorage.HOST))) {
            core.addDriver(new HostDriver(), DriverInfo.Kind.FILESYSTEM, "", "0.0.0", 0);
            core.addDriver(files, DriverInfo.Kind.SOURCE, "", "0.0.0", 0);
            for (Driver driver : drivers) {
                boolean layer = driver instanceof LayerDriver;
                core.addDriver(driver, layer ? DriverInfo.Kind.LAYER : DriverInfo.Kind.FILESYSTEM, "", "0.0.0", 0);
            }
            Session session = core.openSession(client(name));
            outcome.attempt(() -> new Exercise(session, outcome, writing).image(PatchedFiles.URL + name));
            outcome.attempt(session::close);
        }
    }

    private Client client(String name) {
        ByteBuffer text = originals.getOrDefault(name + ".options", ByteBuffer.allocate(0));
        Map<String, String> options = MountOptions.parse(
                        null, UTF_8.decode(text.duplicate()).toString())
                .options();
        return new Client() {
            @Override
            public void warn(String message) {}

            @Override
            public byte[] passphrase(String volume, int attempt) {
                return attempt == 0 ? Rig.PASSPHRASE.getBytes(UTF_8) : null;
            }

            @Override
            public Map<String, String> options() {
                return options;
            }
        };
    }

    /** Prints the bytes that differ from the fixture, and leaves the changed files in the folder {@code replayed}. */
    @Override
    public void explain(byte[] input, PrintStream out) throws IOException {
        if (input.length < 2) {
            return;
        }
        out.println("fixture: " + fixture(input).name);
        Path folder = Files.createDirectories(setup.folder().resolve("replayed"));
        for (Map.Entry<String, PatchedFiles.File> file :
                patched(input).touched().entrySet()) {
            Path copy = folder.resolve(file.getKey());
            Files.copy(setup.fixtures().resolve(file.getKey()), copy, StandardCopyOption.REPLACE_EXISTING);
            try (RandomAccessFile written = new RandomAccessFile(copy.toFile(), "rw")) {
                for (Map.Entry<Long, byte[]> page : new TreeMap<>(file.getValue().changed).entrySet()) {
                    long offset = page.getKey() * PatchedFiles.PAGE_BYTES;
                    byte[] before = file.getValue().originalPage(page.getKey());
                    printChanges(file.getKey(), offset, before, page.getValue(), out);
                    written.seek(offset);
                    written.write(page.getValue());
                }
                written.setLength(file.getValue().size());
            }
        }
    }

    private static void printChanges(String file, long offset, byte[] before, byte[] after, PrintStream out) {
        HexFormat hex = HexFormat.of();
        for (int at = 0; at < before.length; at += 16) {
            if (!Arrays.equals(before, at, at + 16, after, at, at + 16)) {
                out.printf(
                        "patch: %s at 0x%X: %s -> %s%n",
                        file, offset + at, hex.formatHex(before, at, at + 16), hex.formatHex(after, at, at + 16));
            }
        }
    }
}
