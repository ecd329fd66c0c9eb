package org.platterfs.itests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The table of libraries, against the code in every jar that is shipped. */
class LicencesIT {
    private static final Path SOURCES = Built.ROOT.resolve("launcher/src/dist");
    private static final Set<String> WITHOUT_CONDITIONS = Set.of("0BSD", "public domain");
    private static final Set<String> PERMISSIVE =
            Set.of("Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "ISC", "Javolution", "MIT");
    private static final Pattern OURS =
            Pattern.compile("org/platterfs/.*|jnr/posix/util/Platform\\.class|module-info\\.class");
    private static final Pattern CODE = Pattern.compile(".*\\.(class|so|dll|dylib|jnilib|a|exe)");

    private static final Set<String> foreignCode = new TreeSet<>();
    private static final Map<String, String> notices = new HashMap<>();
    private static final List<Library> libraries = new ArrayList<>();

    private record Library(String name, String licence, List<String> prefixes) {}

    @BeforeAll
    static void read() throws IOException {
        try (Stream<Path> files = Files.walk(Built.DIST)) {
            for (Path jar :
                    files.filter(file -> file.toString().endsWith(".jar")).toList()) {
                try (InputStream content = Files.newInputStream(jar)) {
                    scan(jar.getFileName().toString(), new ZipInputStream(content));
                }
            }
        }
        for (String line : Files.readAllLines(SOURCES.resolve("licenses/README.md"))) {
            if (line.endsWith("` |")) {
                String[] cells = line.split(" ?\\| ?");
                libraries.add(new Library(
                        cells[1], cells[2], List.of(cells[3].replace("`", "").split(" "))));
            }
        }
    }

    private static void scan(String jar, ZipInputStream content) throws IOException {
        for (ZipEntry entry = content.getNextEntry(); entry != null; entry = content.getNextEntry()) {
            String name = entry.getName().replaceFirst("^META-INF/versions/\\d+/", "");
            if (name.endsWith(".jar")) {
                scan(jar + "!" + name, new ZipInputStream(content));
            } else if (CODE.matcher(name).matches() && !OURS.matcher(name).matches()) {
                foreignCode.add(name);
            } else if (name.matches("META-INF/NOTICE.*")) {
                notices.put(jar, new String(content.readAllBytes(), UTF_8));
            }
        }
    }

    private static boolean covers(String prefix, String file) {
        return file.startsWith(prefix) || file.startsWith(prefix, file.lastIndexOf('/') + 1);
    }

    @Test
    void theTableHasEveryLibraryThatIsShippedAndNoOther() {
        List<String> prefixes = libraries.stream()
                .flatMap(library -> library.prefixes().stream())
                .toList();
        assertThat(foreignCode.stream().filter(file -> prefixes.stream().noneMatch(prefix -> covers(prefix, file))))
                .as("code without an entry in licenses/README.md")
                .isEmpty();
        assertThat(prefixes.stream().filter(prefix -> foreignCode.stream().noneMatch(file -> covers(prefix, file))))
                .as("entries for what is not shipped")
                .isEmpty();
    }

    @Test
    void everyLicenceIsPermissiveAndComesWithItsText() {
        assertThat(libraries).isNotEmpty().allSatisfy(library -> {
            Matcher link = Pattern.compile("\\[(.*)]\\((.*)\\)").matcher(library.licence());
            if (link.matches()) {
                assertThat(link.group(1)).isIn(PERMISSIVE);
                Path text = link.group(2).equals("../LICENSE")
                        ? Built.ROOT.resolve("LICENSE")
                        : SOURCES.resolve("licenses").resolve(link.group(2));
                assertThat(text).content().contains("Copyright");
            } else {
                assertThat(library.licence()).isIn(WITHOUT_CONDITIONS);
            }
        });
    }

    @Test
    void everyJarsNoticeIsRepeated() throws IOException {
        String all = Files.readString(SOURCES.resolve("NOTICE"));
        assertThat(notices)
                .isNotEmpty()
                .allSatisfy((jar, notice) -> assertThat(all).as(jar).containsIgnoringWhitespaces(notice));
    }
}
