package org.platterfs.itests.stack;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The layout's rules, read from the manifests and sources of the bundles. */
class DependencyRulesTest {
    private static final Path BUNDLES = Path.of("../bundles");

    private static List<Path> below(Path folder, int depth, Predicate<Path> wanted) throws IOException {
        try (Stream<Path> all = Files.walk(folder, depth)) {
            return all.filter(wanted).toList();
        }
    }

    private static List<Path> modules() throws IOException {
        return below(BUNDLES, 2, path -> Files.exists(path.resolve("src/main")) && !path.endsWith("conformance"));
    }

    private static Attributes manifest(Path module) throws IOException {
        Path file = below(module.resolve("target"), 1, path -> path.toString().matches(".*(SNAPSHOT|\\d)\\.jar"))
                .get(0);
        try (JarFile jar = new JarFile(file.toFile())) {
            return jar.getManifest().getMainAttributes();
        }
    }

    private static List<String> clauses(Path module, String header) throws IOException {
        return List.of(Objects.toString(manifest(module).getValue(header), "")
                .replaceAll("\"[^\"]*\"", "")
                .split(","));
    }

    private static boolean isDriver(Path module) {
        return Set.of("block", "fs", "examples")
                .contains(module.getParent().getFileName().toString());
    }

    @Test
    void aBundleIsNamedAfterItsFolderAndIsAFeatureIfItIsNeeded() throws IOException {
        String features = Files.readString(Path.of("../features/src/main/feature/feature.xml"));
        assertThat(modules()).hasSizeGreaterThan(20);
        for (Path module : modules()) {
            String name =
                    "org.platterfs." + BUNDLES.relativize(module).toString().replace('/', '.');
            assertThat(manifest(module).getValue("Bundle-SymbolicName")).isEqualTo(name);
            boolean needed = name.contains(".support.") ? isImported(name) : !name.contains(".examples.");
            assertThat(features.contains("/" + name + "/")).as(name).isEqualTo(needed);
        }
    }

    /** A support module that nothing imports is copied into the bundles that use it. */
    private static boolean isImported(String packageName) throws IOException {
        for (Path module : modules()) {
            if (clauses(module, "Import-Package").stream().anyMatch(clause -> clause.startsWith(packageName))) {
                return true;
            }
        }
        return false;
    }

    @Test
    void aDriverImportsOnlyTheApiAndSupportAndExportsNothing() throws IOException {
        for (Path module :
                modules().stream().filter(DependencyRulesTest::isDriver).toList()) {
            assertThat(clauses(module, "Import-Package"))
                    .as(module.toString())
                    .noneMatch(clause -> clause.matches("org\\.platterfs\\.(?!api|spi|support).*"));
            assertThat(manifest(module).getValue("Export-Package"))
                    .as(module.toString())
                    .isNull();
        }
    }

    @Test
    void everyExportHasAVersionOfItsOwnAndTheCoreHasNone() throws IOException {
        assertThat(manifest(BUNDLES.resolve("core")).getValue("Export-Package")).isNull();
        for (Path module : modules()) {
            for (String clause : clauses(module, "Export-Package")) {
                if (!clause.isEmpty()) {
                    Path info = module.resolve("src/main/java")
                            .resolve(clause.split(";")[0].replace('.', '/'))
                            .resolve("package-info.java");
                    assertThat(info).content().contains("@Version(");
                }
            }
        }
    }

    /** The record is what turns a bundle's baseline check on. */
    @Test
    void everyBundleThatExportsHasARecordOfItsApi() throws IOException {
        for (Path module : modules()) {
            assertThat(Files.exists(module.resolve("released-api.txt")))
                    .as("whether %s has a released-api.txt", module)
                    .isEqualTo(manifest(module).getValue("Export-Package") != null);
        }
    }

    @Test
    void theCoreTheShellAndTheLauncherNameNoFormat() throws IOException {
        Set<String> general = Set.of("file", "memory", "host", "compressed", "partitions", "signatures", "tags");
        List<String> formats = modules().stream()
                .filter(DependencyRulesTest::isDriver)
                .map(module -> module.getFileName().toString())
                .filter(name -> !general.contains(name))
                .toList();
        Pattern literal = Pattern.compile("\"(" + String.join("|", formats) + ")\\d*\"");
        for (String folder : List.of("../bundles/core", "../bundles/shell", "../launcher")) {
            for (Path source : below(
                    Path.of(folder, "src/main"), 99, path -> path.toString().endsWith(".java"))) {
                assertThat(source).content().doesNotContainPattern(literal);
            }
        }
    }
}
