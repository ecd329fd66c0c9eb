package org.platterfs.launcher;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.ToIntBiFunction;
import org.platterfs.api.VfsException;
import org.platterfs.launcher.Arguments.Mode;
import org.slf4j.LoggerFactory;

/** The command line: reads the options, starts what the command needs, and hands over to the shell's bundles. */
public final class Main {
    private static final int FAILED = 1;
    private static final int WRONG_USAGE = 2;
    private static final long ROLLBACK_SECONDS = 5;

    private static final String USAGE = """
            Usage: platter [OPTIONS] COMMAND [ARGUMENTS]   run one command
                   platter [OPTIONS] -c 'CMD; CMD'         run commands until one fails
                   platter [OPTIONS] -f FILE               the same, from a file
                   platter [OPTIONS]                       the interactive shell

            Paths:
              out/etc                        on the host, with mounts over it
              disk.img:/etc                  in an image
              disk.img:p2:/etc               in a volume: p2, vg0/root, LABEL=EFI, UUID=...
              outer.img:/inner.img:/etc      in an image in an image

            Options:
              --deploy DIR       load and watch driver jars and mount configurations
              --key-file FILE    read the passphrase from a file
              -o, --options LIST driver options for every source, as for mount -o
              --verbose          show the log and stack traces
              --version, --help

            """;

    private Main() {}

    /** Runs Platter and exits: 0 done, 1 failed, 2 wrong usage. */
    public static void main(String[] words) {
        Arguments arguments;
        try {
            arguments = Arguments.parse(Arguments.restore(words));
        } catch (IllegalArgumentException e) {
            System.err.println("platter: " + e.getMessage() + " (see platter --help)");
            System.exit(WRONG_USAGE);
            return;
        }
        System.setErr(new EscapingStream(System.err));
        int status = FAILED;
        try {
            status = run(arguments);
        } catch (IOException | RuntimeException | Error e) {
            System.err.println(
                    "platter: " + (e instanceof IOException io ? VfsException.describe(io) : "internal error: " + e));
            if (arguments.properties().containsKey(Arguments.VERBOSE)) {
                LoggerFactory.getLogger(Main.class).error("the launcher failed", e);
            }
        }
        // The framework's threads would keep the JVM alive.
        System.exit(status);
    }

    private static int run(Arguments arguments) throws IOException {
        Catalog catalog = Catalog.installed();
        if (arguments.mode() == Mode.VERSION) {
            System.out.println("platter " + catalog.version());
            return 0;
        } else if (arguments.mode() == Mode.HELP) {
            System.out.print(USAGE);
        }
        Map<String, String> properties = new HashMap<>(arguments.properties());
        configureLogging(properties);
        findTerminals();
        boolean hasDeployFolder = findDeployFolder(properties);
        // The cache takes a copy of each jar that is deployed.
        boolean small = arguments.mode() == Mode.COMMAND && !hasDeployFolder;
        try (Container container =
                new Container(catalog, properties, small ? ScratchFolder.createSmall() : ScratchFolder.create())) {
            CountDownLatch finished = stopOnSignal(container);
            try {
                if (arguments.mode() == Mode.COMMAND) {
                    container.start(hasDeployFolder ? Set.of("platter-deploy") : Set.of("platter-shell"));
                    if (enter(container, "lookup", arguments.operands()) == 0) {
                        return enter(container, "command", arguments.operands());
                    }
                }
                container.start(catalog.features());
                return enter(container, arguments.mode().name().toLowerCase(Locale.ROOT), arguments.operands());
            } finally {
                finished.countDown();
            }
        }
    }

    /** Runs one of the bundles' entry points, which have a type of the JDK's so that the launcher shares no class. */
    @SuppressWarnings("unchecked")
    static int enter(Container container, String entry, List<String> operands) throws IOException {
        ToIntBiFunction<String, List<String>> service =
                container.service(ToIntBiFunction.class, "platter.entry", entry);
        return service.applyAsInt(entry, operands);
    }

    /** On Ctrl-C or SIGTERM, interrupts the command and gives it time to roll back. */
    private static CountDownLatch stopOnSignal(Container container) {
        CountDownLatch finished = new CountDownLatch(1);
        Thread command = Thread.currentThread();
        Runtime.getRuntime().addShutdownHook(new Thread("platter-signal") {
            @Override
            public void run() {
                try (container) {
                    if (finished.getCount() > 0) {
                        command.interrupt();
                        finished.await(ROLLBACK_SECONDS, TimeUnit.SECONDS);
                    }
                } catch (IOException | InterruptedException e) {
                    System.err.println("platter: " + e.getMessage());
                }
            }
        });
        return finished;
    }

    /** The batch file cannot tell which streams are terminals. The JDK's own console exists if input and output both are. */
    @SuppressWarnings("SystemConsoleNull") // the batch file chooses that console
    private static void findTerminals() {
        if ("console".equals(System.getProperty("platter.terminals"))) {
            System.setProperty("platter.terminals", System.console() == null ? "" : "01");
        }
    }

    /** Settles which folder to watch, and returns whether it exists. */
    private static boolean findDeployFolder(Map<String, String> properties) throws IOException {
        String given = properties.get(Arguments.DEPLOY);
        if (given != null) {
            if (!new File(given).isDirectory()) {
                throw new FileSystemException(given, null, "--deploy needs a directory");
            }
            return true;
        }
        String configuration = System.getenv("XDG_CONFIG_HOME");
        File folder = configuration == null || configuration.isEmpty()
                ? new File(
                        requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home")),
                        ".config/platter/deploy")
                : new File(configuration, "platter/deploy");
        properties.put(Arguments.DEPLOY, folder.getPath());
        return folder.isDirectory();
    }

    /** Without --verbose, only the deploy folder's warnings are shown, and in the form of the other messages. */
    static void configureLogging(Map<String, String> properties) {
        String prefix = "org.slf4j.simpleLogger.";
        Properties system = System.getProperties();
        if (properties.containsKey(Arguments.VERBOSE)) {
            system.putIfAbsent(prefix + "defaultLogLevel", "debug");
            properties.put("ds.log.enabled", "true");
            properties.put("felix.log.level", "1");
        } else {
            system.putIfAbsent(prefix + "defaultLogLevel", "off");
            system.putIfAbsent(prefix + "log.org.platterfs.deploy", "warn");
            system.putIfAbsent(prefix + "showThreadName", "false");
            system.putIfAbsent(prefix + "showLogName", "false");
            system.putIfAbsent(prefix + "warnLevelString", "platter:");
        }
    }
}
