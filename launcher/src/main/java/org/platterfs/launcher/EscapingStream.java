package org.platterfs.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Standard error for the log, whose messages and stack traces hold names from images. Bytes pass as they are, but text does not. */
final class EscapingStream extends PrintStream {
    EscapingStream(PrintStream target) {
        super(target, true, UTF_8);
    }

    @Override
    public void print(@Nullable String text) {
        StringBuilder shown = new StringBuilder();
        for (char next : String.valueOf(text).toCharArray()) {
            if (Character.isISOControl(next) && next != '\t' && next != '\n') {
                shown.append("\\x").append(HexFormat.of().toHexDigits((byte) next));
            } else {
                shown.append(next);
            }
        }
        super.print(shown.toString());
    }
}
