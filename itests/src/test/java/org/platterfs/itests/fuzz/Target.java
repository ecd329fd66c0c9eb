package org.platterfs.itests.fuzz;

import java.io.IOException;
import java.io.PrintStream;
import java.util.List;

/**
 * A parser to fuzz. The script {@code src/test/fuzz/NAME.sh} makes its fixtures, and names its class in the line {@code #
 * target:}. The class has a constructor that takes a {@link Setup}.
 */
interface Target {
    /** Returns the inputs that a new corpus starts with. */
    List<byte[]> seeds() throws IOException;

    /** Feeds one input to the parser. Steps that may fail by themselves go through {@link Outcome#attempt}. */
    void run(byte[] input, Outcome outcome) throws IOException;

    /** Says what an input means, when it is replayed. */
    default void explain(byte[] input, PrintStream out) throws IOException {}
}
