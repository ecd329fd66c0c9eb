package org.platterfs.itests.fuzz;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/** What Jazzer calls. The script {@code itests/fuzz} starts it, and starts it again after an input that hangs. */
public final class Fuzzer {
    private static final Setup SETUP = new Setup(Path.of(System.getProperty("fuzz.folder")));
    private static final Path CORPUS = SETUP.folder().resolve("corpus");
    private static final Duration BUDGET = Duration.ofSeconds(Long.getLong("fuzz.seconds", Integer.MAX_VALUE));
    private static final boolean REPLAYING = Boolean.getBoolean("fuzz.replay");
    private static final int MAX_REASONS = 3000;
    private static final Findings FINDINGS = new Findings(SETUP.folder().resolve("findings"));
    private static final Watchdog WATCHDOG = new Watchdog();

    /** The errors that were given while checksums were bypassed, without their numbers. */
    private static final Set<String> REASONS = new ConcurrentSkipListSet<>();

    private static Target target;
    private static Duration start;
    private static long runs;

    private Fuzzer() {}

    public static void fuzzerInitialize() throws IOException, ReflectiveOperationException {
        target = SETUP.target();
        List<byte[]> seeds = target.seeds();
        if (corpus().isEmpty()) {
            for (int i = 0; i < seeds.size(); i++) {
                Files.write(CORPUS.resolve("seed-" + i), seeds.get(i));
            }
        }
        // Classes are instrumented as they load, which is not to count against an input.
        Outcome warming = new Outcome(reason -> {});
        warming.attempt(() -> target.run(seeds.get(0), warming));
        start = processorTime();
    }

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        if (REPLAYING) {
            target.explain(input, System.out);
        }
        Outcome outcome = new Outcome(Fuzzer::noteReason);
        Hooks.outcome = outcome;
        Hooks.bypassing = true;
        TimeoutException slow = WATCHDOG.run(() -> outcome.attempt(() -> target.run(input, outcome)));
        Throwable fault = slow == null ? outcome.firstFault() : slow;
        runs++;
        if (REPLAYING) {
            System.out.println("result: " + (fault == null ? "no finding" : Findings.name(fault)));
            if (fault != null) {
                fault.printStackTrace(System.out);
            }
        } else if (fault != null) {
            FINDINGS.add(input, fault);
            if (slow != null) {
                dropFromCorpus(input);
            }
        }
        if (slow != null || (runs % 16 == 0 && spent().compareTo(BUDGET) >= 0)) {
            fuzzerTearDown();
            // Nothing else stops a thread that hangs, and libFuzzer takes an orderly exit for a crash.
            Runtime.getRuntime().halt(0);
        }
    }

    public static void fuzzerTearDown() throws IOException {
        if (Long.getLong("fuzz.seconds") != null) {
            String figures = spent().toSeconds() + " " + runs + " " + Hooks.BYPASSED.sum() + "\n";
            Files.writeString(SETUP.folder().resolve("figures"), figures, CREATE, APPEND);
            Files.write(SETUP.folder().resolve("errors"), REASONS);
        }
    }

    private static List<Path> corpus() throws IOException {
        try (Stream<Path> files = Files.list(CORPUS)) {
            return files.toList();
        }
    }

    /** An input that hangs would end every later run at its start. */
    private static void dropFromCorpus(byte[] input) throws IOException {
        for (Path file : corpus()) {
            if (Arrays.equals(Files.readAllBytes(file), input)) {
                Files.delete(file);
            }
        }
    }

    private static void noteReason(String reason) {
        if (REPLAYING) {
            System.out.println("error: " + reason);
        } else if (Hooks.bypassing && runs % 8 == 0 && REASONS.size() < MAX_REASONS) {
            REASONS.add(reason.replaceAll("0x\\p{XDigit}+|-?\\d[\\d,]*", "N").replaceAll("[^ -~]+", "?"));
        }
    }

    private static Duration spent() {
        return processorTime().minus(start);
    }

    private static Duration processorTime() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
    }
}
