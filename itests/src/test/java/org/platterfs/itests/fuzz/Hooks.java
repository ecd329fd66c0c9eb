package org.platterfs.itests.fuzz;

import com.code_intelligence.jazzer.api.HookType;
import com.code_intelligence.jazzer.api.MethodHook;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandle;
import java.util.concurrent.atomic.LongAdder;

/** What Jazzer weaves into Platter's classes as they are loaded. */
public final class Hooks {
    /** How many wrong checksums were let through. */
    static final LongAdder BYPASSED = new LongAdder();

    /** A target turns this off for some inputs, so that the ways around a bad checksum are fuzzed too. */
    static volatile boolean bypassing = true;

    static volatile Outcome outcome = new Outcome(reason -> {});

    private Hooks() {}

    @MethodHook(type = HookType.REPLACE, targetClassName = "org.platterfs.spi.Checksum", targetMethod = "matches")
    public static Object bypassChecksum(MethodHandle method, Object self, Object[] arguments, int id) {
        if (arguments[0].equals(arguments[1])) {
            return true;
        } else if (bypassing) {
            BYPASSED.increment();
        }
        return bypassing;
    }

    /** The core only logs some failures of drivers, such as those of a probe. */
    @MethodHook(type = HookType.BEFORE, targetClassName = "org.platterfs.core.Failures", targetMethod = "ofDriver")
    public static void noteFailure(MethodHandle method, Object self, Object[] arguments, int id) {
        if (!(arguments[1] instanceof UncheckedIOException)) {
            outcome.fault((Throwable) arguments[1]);
        }
    }
}
