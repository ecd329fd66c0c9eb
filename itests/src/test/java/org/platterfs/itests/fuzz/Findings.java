package org.platterfs.itests.fuzz;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;

/** Keeps the first input and the stack of each distinct fault. */
record Findings(Path folder) {
    /** Helpers such as these fail for their callers' reasons. */
    private static final String SHARED = "org\\.platterfs\\.(api|spi|core\\.device|support\\.unix|itests)\\..*";

    void add(byte[] input, Throwable fault) throws IOException {
        Path file = Files.createDirectories(folder).resolve(name(fault));
        if (!Files.exists(file)) {
            StringWriter stack = new StringWriter();
            fault.printStackTrace(new PrintWriter(stack));
            Files.write(file, input);
            Files.writeString(Path.of(file + ".txt"), stack.toString());
        }
    }

    static String name(Throwable fault) {
        List<String> places = Arrays.stream(fault.getStackTrace())
                .filter(frame -> frame.getClassName().startsWith("org.platterfs.")
                        && !frame.getClassName().matches(SHARED))
                .map(frame -> frame.getClassName().replaceAll(".*\\.|\\$.*", "") + "." + frame.getLineNumber())
                .toList();
        // Where a loop or a recursion was stopped is a matter of chance.
        boolean byChance = fault instanceof TimeoutException || fault instanceof StackOverflowError;
        return fault.getClass().getSimpleName()
                + places.stream()
                        .limit(byChance ? 1 : 2)
                        .map(place -> "-" + place)
                        .collect(Collectors.joining());
    }
}
