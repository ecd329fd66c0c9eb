package org.platterfs.spi.fs;

import java.util.ArrayList;
import java.util.List;
import org.platterfs.api.UnsupportedFeatureException;

/** Gathers the names of a file's extended attributes, and refuses the endless list that a damaged image can hold. */
public final class XattrNames {
    /** Linux lists no more than 64 KiB of names. */
    private static final int MAX_NAMES = 65_536;

    private static final int MAX_CHARACTERS = 16 << 20;

    private final String format;
    private final List<String> names = new ArrayList<>();
    private long characters;

    /** Starts an empty list, for a format that messages name. */
    public XattrNames(String format) {
        this.format = format;
    }

    /** Adds a name, with its namespace. */
    public void add(String name) throws UnsupportedFeatureException {
        characters += name.length();
        if (names.size() == MAX_NAMES || characters > MAX_CHARACTERS) {
            throw new UnsupportedFeatureException(
                    format + ": listing more than 65,536 attributes of a file, or 16 MiB of their names");
        }
        names.add(name);
    }

    /** Returns the names in the order in which they were added. */
    public List<String> toList() {
        return List.copyOf(names);
    }
}
