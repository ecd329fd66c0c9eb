package org.platterfs.deploy;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.platterfs.api.VfsException;
import org.platterfs.shell.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Loads the jars and configurations in the folder that the property {@code platter.deploy} names, and follows it. */
@Component(
        immediate = true,
        service = {})
public final class DeployFolder {
    private static final Logger LOG = LoggerFactory.getLogger(DeployFolder.class);
    private static final long POLL_MILLIS = 200;

    private final Deployer deployer;
    private final ConfigurationAdmin admin;
    private final StandingMounts mounts;

    /** The state in which each file was last tried. */
    private final Map<Path, Stamp> tried = new HashMap<>();

    private final Map<Path, String> problems = new TreeMap<>();
    private final Map<Path, String> bundles = new LinkedHashMap<>();
    private final Map<Path, Configuration> configurations = new HashMap<>();
    private Map<Path, Stamp> lastSeen = Map.of();
    private @Nullable Ticker ticker;

    record Stamp(long size, FileTime modified, @Nullable Object key) {}

    /** Returns once what is in the folder has been loaded, so that the first command finds it. */
    @Activate
    public DeployFolder(
            @Reference Deployer deployer,
            @Reference ConfigurationAdmin admin,
            @Reference StandingMounts mounts,
            BundleContext context) {
        this.deployer = deployer;
        this.admin = admin;
        this.mounts = mounts;
        String name = context.getProperty("platter.deploy");
        if (name != null) {
            Path folder = Path.of(name);
            lastSeen = list(folder);
            poll(folder);
            ticker = new Ticker("platter-deploy-folder", POLL_MILLIS, () -> poll(folder));
        }
    }

    @Deactivate
    void deactivate() {
        if (ticker != null) {
            ticker.close();
        }
    }

    /** A change counts once it has been seen twice: a file that is being copied or replaced is left alone until then. */
    private void poll(Path folder) {
        Map<Path, Stamp> before = lastSeen;
        Map<Path, Stamp> now = list(folder);
        lastSeen = now;
        List<Path> gone = tried.keySet().stream()
                .filter(file -> !now.containsKey(file) && !before.containsKey(file))
                .toList();
        Set<Path> changed = new TreeSet<>();
        now.forEach((file, stamp) -> {
            if (stamp.equals(before.get(file)) && !stamp.equals(tried.put(file, stamp))) {
                changed.add(file);
                problems.remove(file);
            }
        });
        if (gone.isEmpty() && changed.isEmpty()) {
            return;
        }
        gone.forEach(problems::remove);
        loadAll(changed);
        gone.forEach(this::unload);
        mounts.settle();
    }

    /** A jar that failed may have lacked one that comes now, so all of those are tried until none more succeeds. */
    private void loadAll(Set<Path> changed) {
        Map<Path, String> reported = new HashMap<>(problems);
        changed.addAll(problems.keySet());
        boolean progress = true;
        while (progress) {
            progress = changed.removeIf(this::load);
        }
        problems.forEach((file, problem) -> {
            if (!problem.equals(reported.get(file))) {
                LOG.warn("{}: {}", Text.escape(file.toString()), Text.escape(problem));
            }
        });
    }

    private boolean load(Path file) {
        try (InputStream content = Files.newInputStream(file)) {
            if (hasEnding(file.toString(), ConfigurationFile.ENDING)) {
                configure(file, ConfigurationFile.parse(file, content.readAllBytes()));
            } else {
                String symbolicName = deployer.deploy(file.toString(), content);
                String former = bundles.put(file, symbolicName);
                if (former != null && !bundles.containsValue(former)) {
                    deployer.withdraw(former);
                }
            }
            problems.remove(file);
            return true;
        } catch (IOException e) {
            problems.put(file, VfsException.reason(e));
            return false;
        }
    }

    private void configure(Path file, ConfigurationFile parsed) throws IOException {
        MountDeclaration mount =
                parsed.pid().equals(StandingMounts.PID) ? MountDeclaration.of(parsed.properties()) : null;
        Configuration configuration = parsed.name() == null
                ? admin.getConfiguration(parsed.pid(), "?")
                : admin.getFactoryConfiguration(parsed.pid(), parsed.name(), "?");
        configuration.update(FrameworkUtil.asDictionary(parsed.properties()));
        configurations.put(file, configuration);
        if (mount != null) {
            mounts.declare(configuration.getPid(), mount);
        }
    }

    private void unload(Path file) {
        tried.remove(file);
        Configuration configuration = configurations.remove(file);
        String symbolicName = bundles.remove(file);
        try {
            if (configuration != null) {
                configuration.delete();
            } else if (symbolicName != null && !bundles.containsValue(symbolicName)) {
                deployer.withdraw(symbolicName);
            } else if (symbolicName != null) {
                // Another file holds the same bundle, and now has the say.
                bundles.entrySet().stream()
                        .filter(other -> other.getValue().equals(symbolicName))
                        .forEach(other -> tried.put(other.getKey(), new Stamp(-1, FileTime.fromMillis(0), null)));
            }
        } catch (IOException e) {
            LOG.warn("{}", Text.escape(VfsException.describe(e)));
        }
    }

    private static boolean hasEnding(String name, String ending) {
        return name.toLowerCase(Locale.ROOT).endsWith(ending);
    }

    static Map<Path, Stamp> list(Path folder) {
        Map<Path, Stamp> files = new HashMap<>();
        for (String name : requireNonNullElse(folder.toFile().list(), new String[0])) {
            try {
                if (!name.startsWith(".") && (hasEnding(name, ".jar") || hasEnding(name, ConfigurationFile.ENDING))) {
                    BasicFileAttributes file = Files.readAttributes(folder.resolve(name), BasicFileAttributes.class);
                    files.put(folder.resolve(name), new Stamp(file.size(), file.lastModifiedTime(), file.fileKey()));
                }
            } catch (IOException justRemoved) {
                LOG.debug("{} cannot be read", name, justRemoved);
            }
        }
        return files;
    }
}
