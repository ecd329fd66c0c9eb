package org.platterfs.launcher;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.osgi.framework.Bundle;
import org.osgi.framework.wiring.BundleWiring;
import org.platterfs.api.DriverInfo;
import org.platterfs.api.Vfs;
import org.platterfs.api.VfsException;

/**
 * Does the common jobs once, in a temporary folder. The start script runs this on first use, and has the JVM keep the
 * classes that it loaded in an archive from which later runs start faster.
 */
public final class Rehearsal {
    private Rehearsal() {}

    /** Rehearses and exits. A job that fails only leaves its classes out of the archive. */
    public static void main(String[] arguments) {
        int status = 1;
        try {
            rehearse();
            status = 0;
        } catch (IOException e) {
            System.err.println(VfsException.describe(e));
        } finally {
            System.exit(status);
        }
    }

    private static void rehearse() throws IOException {
        Main.configureLogging(
                Arguments.parse(Arguments.restore(new String[] {"ls"})).properties());
        Catalog catalog = Catalog.installed();
        try (ScratchFolder scratch = ScratchFolder.create();
                Container container = new Container(catalog, Map.of(), ScratchFolder.createSmall())) {
            container.start(catalog.features());
            Path tree = scratch.path().resolve("tree");
            Files.writeString(Files.createDirectories(tree.resolve("folder")).resolve("file"), "content");
            Vfs vfs = container.service(Vfs.class, "service.id", "*");
            String first = null;
            for (DriverInfo driver : vfs.drivers()) {
                if (driver.kind() == DriverInfo.Kind.FILESYSTEM
                        && !driver.creates().isEmpty()) {
                    String image = scratch.path().resolve(driver.name()).toString();
                    String type = driver.creates().get(driver.creates().size() - 1);
                    run(container, "mkfs", "-t", type, "--from", tree.toString(), image);
                    run(container, "ls", "-l", image + ":/");
                    run(container, "cp", "-a", image + ":/", image + ".out");
                    first = first == null ? image : first;
                }
            }
            for (DriverInfo driver : vfs.drivers()) {
                if (first != null
                        && driver.kind() == DriverInfo.Kind.LAYER
                        && !driver.creates().isEmpty()) {
                    String image = scratch.path().resolve(driver.name()).toString();
                    String type = driver.creates().get(0);
                    run(container, "convert", "--format", type, first, image);
                    run(container, "ls", image + ":/");
                }
            }
            run(container, "ls", tree + "/folder/file:/");
            Main.enter(container, "script", List.of("pwd; pwd | cat"));
            for (Bundle bundle : container.context().getBundles()) {
                if (bundle.getSymbolicName().startsWith("org.platterfs.")) {
                    loadClasses(bundle);
                }
            }
        }
    }

    private static void run(Container container, String... words) throws IOException {
        Main.enter(container, "command", List.of(words));
    }

    private static void loadClasses(Bundle bundle) {
        int scope = BundleWiring.LISTRESOURCES_LOCAL | BundleWiring.LISTRESOURCES_RECURSE;
        for (String file : bundle.adapt(BundleWiring.class).listResources("org/platterfs", "*.class", scope)) {
            try {
                bundle.loadClass(file.substring(0, file.lastIndexOf('.')).replace('/', '.'));
            } catch (ClassNotFoundException | LinkageError e) {
                System.err.println("left out: " + file);
            }
        }
    }
}
