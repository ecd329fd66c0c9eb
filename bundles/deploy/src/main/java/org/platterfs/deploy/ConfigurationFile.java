package org.platterfs.deploy;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.platterfs.shell.Text;

/**
 * A {@code .cfg} file: lines of {@code key = value}, in which a backslash is an ordinary character. As in Karaf, the file
 * is named {@code PID.cfg}, or {@code FACTORY-NAME.cfg} for one of several.
 *
 * @param name within the factory, or null
 */
record ConfigurationFile(String pid, @Nullable String name, Map<String, String> properties) {
    static final String ENDING = ".cfg";

    /** The property that tells where a configuration came from. */
    static final String FOLDER = "platter.folder";

    private static final Pattern LINE = Pattern.compile("([\\w.-]+)\\h*[=:]\\h*(?:\"(.*)\"|(.*))");

    static ConfigurationFile parse(Path file, byte[] content) throws IOException {
        Map<String, String> properties = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        int number = 0;
        for (String text : Text.decode(file.toString(), content).split("\n")) {
            // Text that was copied from a web page has spaces that do not break.
            String line = text.strip().replaceAll("^\\h+|(?<!\\h)\\h+$", "");
            number++;
            if (line.isEmpty() || line.startsWith("#") || line.startsWith("!")) {
                continue;
            }
            Matcher parts = LINE.matcher(line);
            if (!parts.matches()) {
                throw new FileSystemException(file.toString(), null, "line " + number + " is not key = value");
            } else if (properties.put(parts.group(1), requireNonNullElse(parts.group(2), parts.group(3))) != null) {
                throw new FileSystemException(
                        file.toString(), null, "line " + number + " sets " + parts.group(1) + " a second time");
            }
        }
        String fileName = file.getFileName().toString();
        String[] id = fileName.substring(0, fileName.length() - ENDING.length()).split("[-~]", 2);
        boolean isMount = id[0].equals(StandingMounts.PID) && id.length > 1;
        if (!isMount
                && (id[0].equals(StandingMounts.PID)
                        || (properties.containsKey("source") && properties.containsKey("target")))) {
            throw new FileSystemException(
                    file.toString(), null, "to declare a mount, name it " + StandingMounts.PID + "-NAME" + ENDING);
        }
        properties.put(FOLDER, requireNonNull(file.toAbsolutePath().getParent()).toString());
        return new ConfigurationFile(id[0], id.length > 1 ? id[1] : null, properties);
    }
}
