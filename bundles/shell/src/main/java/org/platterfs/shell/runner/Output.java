package org.platterfs.shell.runner;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Names;
import org.platterfs.api.VfsException;
import org.platterfs.shell.Streams;

/** A command's standard output and error. It keeps results, messages and the line of progress out of each other's way. */
final class Output {
    private static final String ERASE_LINE = "\r\033[K";

    private final String command;
    private final Streams streams;
    private final boolean verbose;
    private final OutputStream out;
    private boolean showsProgress;
    private boolean broken;

    /** Standard output did not take the result. */
    static final class WriteFailure extends RuntimeException {
        private static final long serialVersionUID = 1;

        WriteFailure(IOException cause) {
            super(VfsException.reason(cause), cause);
        }

        /** The JDK has no type for it. These are the words of the system's pipes, and of those inside the shell. */
        boolean isBrokenPipe() {
            return Set.of("Broken pipe", "Pipe closed", "Read end dead").contains(requireNonNullElse(getMessage(), ""));
        }
    }

    Output(String command, Streams streams, boolean verbose) {
        this.command = command;
        this.streams = streams;
        this.verbose = verbose;
        out = new BufferedOutputStream(streams.out(), 1 << 15);
    }

    Streams streams() {
        return streams;
    }

    void print(String text) {
        byte[] bytes = Names.encode(text);
        write(bytes, bytes.length);
    }

    synchronized void write(byte[] bytes, int length) {
        try {
            out.write(bytes, 0, length);
        } catch (IOException e) {
            broken = true;
            throw new WriteFailure(e);
        }
        if (streams.columns() > 0) {
            flush();
        }
    }

    synchronized void flush() {
        progress("");
        try {
            out.flush();
        } catch (IOException e) {
            broken = true;
            throw new WriteFailure(e);
        }
    }

    synchronized void complain(String message, @Nullable Throwable cause) {
        try {
            if (!broken) {
                flush();
            }
        } catch (WriteFailure e) {
            streams.complain(command + ": write error: " + e.getMessage());
        }
        streams.complain(command + ": " + message);
        if (verbose && cause != null) {
            StringWriter trace = new StringWriter();
            cause.printStackTrace(new PrintWriter(trace));
            trace.toString().lines().forEach(line -> streams.complain(line.replace("\t", "    ")));
        }
    }

    synchronized void progress(String line) {
        if (streams.errIsTerminal() && (showsProgress || !line.isEmpty())) {
            showsProgress = !line.isEmpty();
            new PrintStream(streams.err(), true, UTF_8).writeBytes((ERASE_LINE + line).getBytes(UTF_8));
        }
    }
}
