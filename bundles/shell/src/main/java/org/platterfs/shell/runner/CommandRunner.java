package org.platterfs.shell.runner;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Client;
import org.platterfs.api.Session;
import org.platterfs.api.Vfs;
import org.platterfs.api.VfsException;
import org.platterfs.shell.Shell;
import org.platterfs.shell.ShellCommand;
import org.platterfs.shell.ShellSession;
import org.platterfs.shell.Streams;
import org.platterfs.shell.UsageException;
import picocli.CommandLine;

/** Runs each command in a session and a transaction of its own, and turns its end into an exit status. */
final class CommandRunner implements ShellSession {
    private final CommandRegistry registry;
    private final Vfs vfs;
    private final Settings settings;
    private final Passphrases passphrases;
    private final Session base;
    private final List<RunningExport> exports = new CopyOnWriteArrayList<>();

    CommandRunner(CommandRegistry registry, Vfs vfs, Settings settings) {
        this.registry = registry;
        this.vfs = vfs;
        this.settings = settings;
        passphrases = new Passphrases(settings.keyFile(), System.getenv("PLATTER_PASSPHRASE"));
        base = vfs.openSession(new CommandClient("shell", null));
    }

    @Override
    public int run(List<String> words, Set<String> quoted, Streams streams) {
        String name = words.get(0);
        Output output = new Output(name, streams, settings.verbose());
        ShellCommand command = registry.create(name);
        if (command == null) {
            streams.complain("platter: " + name + ": no such command (see platter --help)");
            return Shell.WRONG_USAGE;
        }
        try {
            CommandLine parser = Parsers.of(name, command);
            if (parser.parseArgs(words.subList(1, words.size()).toArray(new String[0]))
                    .isUsageHelpRequested()) {
                output.print(Parsers.usage(parser));
                output.flush();
                return 0;
            }
            return execute(command, name, quoted, output);
        } catch (CommandLine.ParameterException | UsageException e) {
            output.complain(e.getMessage() + " (see " + name + " --help)", null);
            return Shell.WRONG_USAGE;
        } catch (Output.WriteFailure e) {
            if (e.isBrokenPipe()) {
                return Shell.BROKEN_PIPE;
            }
            return failed(output, "write error: " + e.getMessage(), e);
        } catch (IOException e) {
            return failed(output, VfsException.describe(e), e);
        } catch (OutOfMemoryError e) {
            return failed(output, "out of memory (PLATTER_OPTS=-Xmx4g gives more)", e);
        } catch (RuntimeException | LinkageError | StackOverflowError e) {
            return failed(output, "internal error (--verbose shows where): " + e.getMessage(), e);
        }
    }

    private int execute(ShellCommand command, String name, Set<String> quoted, Output output) throws IOException {
        Session session = base.fork(new CommandClient(name, output));
        Call call = new Call(vfs, base, session, quoted, output);
        Closeable handOver = () -> {
            RunningExport.Started started = call.started();
            if (started == null) {
                session.close();
            } else {
                exports.add(registry.exports.add(name, started, session, output));
            }
        };
        try (handOver) {
            boolean done = false;
            try {
                if (command.isTransaction()) {
                    session.begin();
                }
                command.run(call);
                output.flush();
                call.checkInterrupt();
                done = !call.hasFailed();
            } finally {
                if (!done && command.isTransaction()) {
                    rollBack(session);
                }
            }
            if (done) {
                session.commit();
            }
            return done ? 0 : Shell.FAILED;
        }
    }

    /** An interrupt that is pending must not cut the rollback short. */
    private static void rollBack(Session session) throws IOException {
        boolean interrupted = Thread.interrupted();
        try {
            session.rollback();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static int failed(Output output, String message, Throwable cause) {
        if (Thread.interrupted() || Call.isInterrupt(cause)) {
            output.progress("");
            return Shell.INTERRUPTED;
        }
        output.complain(message, cause);
        return Shell.FAILED;
    }

    @Override
    public Session fork() throws IOException {
        return base.fork(new CommandClient("shell", null));
    }

    @Override
    public int awaitExports() {
        int status = 0;
        try {
            for (RunningExport export : exports) {
                export.await();
            }
        } catch (InterruptedException e) {
            status = Shell.INTERRUPTED;
        }
        return stopExports() ? status : Shell.FAILED;
    }

    private boolean stopExports() {
        boolean clean = true;
        while (!exports.isEmpty()) {
            clean &= exports.remove(exports.size() - 1).stop();
        }
        return clean;
    }

    @Override
    public void close() throws IOException {
        try (base) {
            if (!stopExports()) {
                throw new IOException("an export did not end cleanly");
            }
        }
    }

    private final class CommandClient implements Client {
        private final String name;
        private final @Nullable Output output;

        CommandClient(String name, @Nullable Output output) {
            this.name = name;
            this.output = output;
        }

        @Override
        public String name() {
            return name;
        }

        @Override
        public void warn(String message) {
            if (output != null) {
                output.complain("warning: " + message, null);
            }
        }

        @Override
        public byte @Nullable [] passphrase(String volume, int attempt) throws IOException {
            byte[] next = passphrases.get(
                    volume, attempt, output == null ? null : output.streams().prompt());
            String doubt = next == null ? passphrases.doubt() : null;
            if (doubt != null) {
                warn(doubt);
            }
            return next;
        }

        @Override
        public Map<String, String> options() {
            return settings.options();
        }
    }
}
