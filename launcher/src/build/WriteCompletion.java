import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A build step, run in the launcher's folder: fills in the bash completion from the help of the command just built. */
final class WriteCompletion {
    private static final Pattern COMMAND = Pattern.compile("(?m)^  ([a-z][a-z0-9-]*) +[A-Z]");

    /** An option's names and its value's label. The lines that continue a description are indented further. */
    private static final Pattern OPTION =
            Pattern.compile("(?m)^(?: {2}| {6})(-[-\\w]+(?:, -[-\\w]+)*)(?:=(\\S+)| ([A-Z]+) )?");

    private WriteCompletion() {}

    public static void main(String[] arguments) throws Exception {
        String overview = platter("--help");
        SortedSet<String> commands = new TreeSet<>(List.of("help"));
        COMMAND.matcher(overview).results().forEach(found -> commands.add(found.group(1)));

        // The synopsis alone names -c and -f.
        List<String> cases = new ArrayList<>(List.of("    '') options='-c= -f=/ " + options(overview) + "' ;;"));
        String[] pages = platter("-c", commands.stream().map(name -> "help " + name).collect(Collectors.joining("; ")))
                .split("(?m)^(?=Usage: )");
        if (pages.length != commands.size()) {
            throw new IOException("there are " + pages.length + " pages of help for " + commands);
        }
        for (String page : pages) {
            cases.add("    " + page.split("\\s")[1] + ") options='" + options(page) + "' ;;");
        }
        Files.writeString(
                Path.of("target/platter.bash"),
                Files.readString(Path.of("src/dist/completion.bash"))
                        .replace("@COMMANDS@", String.join(" ", commands))
                        .replace("@OPTIONS@", String.join("\n", cases)));
    }

    private static String options(String help) {
        List<String> words = new ArrayList<>();
        for (Matcher option = OPTION.matcher(help); option.find(); ) {
            String label = option.group(2) != null ? option.group(2) : option.group(3);
            String ending = label == null ? "" : label.matches("FILE|DIR|PATH") ? "=/" : "=";
            for (String name : option.group(1).split(", ")) {
                words.add(name + ending);
            }
        }
        return String.join(" ", words);
    }

    private static String platter(String... words) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Dplatter.home=target/dist",
                "-cp",
                "target/dist/lib" + File.separator + "*",
                "org.platterfs.launcher.Main");
        builder.command().addAll(List.of(words));
        // The builder's own deploy folder could add commands.
        builder.environment().put("XDG_CONFIG_HOME", "target/no-configuration");
        Process process = builder.redirectError(ProcessBuilder.Redirect.INHERIT).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException("platter " + String.join(" ", words) + " failed");
        }
        return output;
    }
}
