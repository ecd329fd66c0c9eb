package org.platterfs.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.felix.gogo.jline.Builtin;
import org.apache.felix.gogo.jline.Posix;
import org.apache.felix.gogo.jline.Procedural;
import org.apache.felix.gogo.runtime.Reflective;
import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Converter;
import org.apache.felix.service.command.Function;
import org.apache.felix.service.command.Job;
import org.apache.felix.service.command.Process;
import org.jline.terminal.Terminal;
import org.jline.terminal.impl.DumbTerminal;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.platterfs.api.VfsException;
import org.platterfs.shell.Shell;
import org.platterfs.shell.ShellSession;
import org.platterfs.shell.Streams;

/** Runs the statements that need Gogo: pipes, variables, closures, and the framework's own commands. */
final class GogoSession implements AutoCloseable {
    private static final List<String> FILTERS =
            List.of("echo", "grep", "sort", "head", "tail", "wc", "less", "sleep", "date", "clear");
    private static final List<String> CONTROL =
            List.of("each", "if", "not", "try", "throw", "while", "until", "break", "continue");
    private static final List<String> JOBS = List.of("jobs", "fg", "bg", "history", "set", "type");
    private static final String FAILED = "platter-failed";

    private final CommandProcessor processor;
    private final Map<String, Object> variables;
    private final Relay out = new Relay();
    private final Terminal plain;
    private final InputStream in;
    private final @Nullable Object terminal;
    private Relay err = new Relay();
    private CommandSession gogo;

    /** @param variables to start with, such as the terminal */
    GogoSession(CommandProcessor processor, InputStream in, Map<String, Object> variables) throws IOException {
        this.processor = processor;
        this.in = in;
        this.variables = new HashMap<>(variables);
        terminal = variables.get(".terminal");
        plain = new DumbTerminal(
                "platter", Terminal.TYPE_DUMB, InputStream.nullInputStream(), OutputStream.nullOutputStream(), UTF_8);
        this.variables.put("SCOPE", GogoCommands.SCOPE + ":*");
        define(new Posix(processor), FILTERS);
        define(new Procedural(), CONTROL);
        define(new Builtin(), JOBS);
        this.variables.put("*:start", (Function) GogoSession::start);
        gogo = open();
    }

    /** Unlike {@code stop} and {@code update}, Gogo's own {@code start} takes no symbolic name, and never fails. */
    private static @Nullable Object start(CommandSession session, List<Object> bundles) throws BundleException {
        for (Object name : bundles) {
            Bundle bundle;
            try {
                bundle = (Bundle) session.convert(Bundle.class, name);
            } catch (IllegalArgumentException e) {
                throw new BundleException(name + ": no such bundle", e);
            }
            bundle.start();
        }
        return null;
    }

    static List<String> builtIns() {
        return Stream.of(FILTERS, CONTROL, JOBS).flatMap(List::stream).toList();
    }

    /** Under the name that Gogo looks for last: a variable called {@code echo} would turn tracing on. */
    private void define(Object target, List<String> names) {
        for (String name : names) {
            variables.put("*:" + name, (Function)
                    (session, arguments) -> Reflective.invoke(session, target, name, arguments));
        }
    }

    private CommandSession open() {
        InputStream unclosable = new FilterInputStream(in) {
            @Override
            public void close() {}
        };
        CommandSession session = processor.createSession(unclosable, out, err);
        variables.forEach(session::put);
        return session;
    }

    @Nullable
    Object variable(String name) {
        return gogo.get(name) instanceof Function ? null : gogo.get(name);
    }

    /** Returns the exit status. A pipe fails if any of Platter's commands in it does. */
    int run(Statement statement, String text, ShellSession shell, Streams streams, Path directory) {
        AtomicInteger failure = new AtomicInteger();
        AtomicBoolean lastFailed = new AtomicBoolean();
        out.lead(streams.out());
        err.lead(streams.err());
        gogo.currentDir(directory);
        gogo.put(".terminal", terminal != null && streams.columns() > 0 ? terminal : plain);
        gogo.put(GogoCommands.SEAT, new GogoCommands.Seat(shell, streams, failure));
        gogo.put(FAILED, (Function) (session, arguments) -> {
            lastFailed.set(true);
            return null;
        });
        gogo.put("*:default", (Function) (session, words) -> {
            String name = String.valueOf(words.get(0));
            String hint = name.contains("\u00A0") ? "it holds a no-break space: type a plain one" : "see help";
            streams.complain("platter: " + name + ": no such command (" + hint + ")");
            failure.set(Shell.WRONG_USAGE);
            Process.Utils.current().error(Shell.WRONG_USAGE);
            return null;
        });
        try {
            Object result = gogo.execute(statement.fromEnd(1).raw().equals("&") ? text : text + " || " + FAILED);
            if (result != null
                    && !statement.has("=")
                    && !statement.tokens().get(0).raw().contains("=")
                    && !isNothing(result)) {
                out.write((gogo.format(result, Converter.INSPECT).toString().stripTrailing() + "\n").getBytes(UTF_8));
            }
        } catch (InterruptedException | InterruptedIOException | CancellationException e) {
            abandon();
            return Shell.INTERRUPTED;
        } catch (Exception e) {
            String reason = e instanceof IOException io
                    ? VfsException.describe(io)
                    : requireNonNullElse(e.getMessage(), "failed");
            streams.complain(statement.tokens().get(0).raw() + ": " + reason);
            return Shell.FAILED;
        }
        IOException unwritten = out.failure;
        if (unwritten != null) {
            if ("Broken pipe".equals(unwritten.getMessage())) {
                return Shell.BROKEN_PIPE;
            }
            streams.complain("platter: write error: " + VfsException.reason(unwritten));
            return Shell.FAILED;
        }
        return failure.get() != 0 && !statement.has("||") ? failure.get() : lastFailed.get() ? Shell.FAILED : 0;
    }

    /** Loops answer with a list of what each round gave. */
    private static boolean isNothing(Object result) {
        return result instanceof Collection<?> rounds && rounds.stream().allMatch(Objects::isNull);
    }

    /** An interrupt closes a Gogo session's channels for good, so its variables move to a new one. */
    private void abandon() {
        // Gogo's own commands would complain of the interrupt.
        err.lead(OutputStream.nullOutputStream());
        err = new Relay();
        Job job = gogo.foregroundJob();
        if (job != null) {
            job.interrupt();
        }
        if (gogo.get(null) instanceof Collection<?> names) {
            for (Object name : names) {
                variables.put(name.toString(), gogo.get(name.toString()));
            }
        }
        gogo = open();
    }

    @Override
    public void close() {
        gogo.close();
    }

    /** A Gogo session's streams are fixed, but each statement may have its own. */
    private static final class Relay extends OutputStream {
        private volatile OutputStream target = nullOutputStream();
        private volatile @Nullable IOException failure;

        void lead(OutputStream to) {
            target = to;
            failure = null;
        }

        @Override
        public void write(int b) throws IOException {
            write(new byte[] {(byte) b}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            try {
                target.write(bytes, offset, length);
                target.flush();
            } catch (IOException e) {
                failure = e;
                throw e;
            }
        }
    }
}
