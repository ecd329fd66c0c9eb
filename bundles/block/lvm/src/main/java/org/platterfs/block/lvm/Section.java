package org.platterfs.block.lvm;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;

/**
 * A section of LVM's text metadata.
 *
 * @param values each a list of words, even a single number or string
 */
record Section(String name, Map<String, List<String>> values, Map<String, Section> sections) {
    private static final int MAX_DEPTH = 16;

    /** Enough for some 9,000 logical volumes. A word can take 200 bytes of the heap. */
    private static final int MAX_WORDS = 400_000;

    static Section parse(String text) throws CorruptException {
        return new Parser(text).section("", 0);
    }

    List<String> list(String key) {
        return values.getOrDefault(key, List.of());
    }

    String text(String key) throws CorruptException {
        if (list(key).size() != 1) {
            throw new CorruptException("lvm2: " + name + " has no " + key);
        }
        return list(key).get(0);
    }

    long number(String key, long min, long max) throws CorruptException {
        return toNumber(key, text(key), min, max);
    }

    long toNumber(String key, String word, long min, long max) throws CorruptException {
        if (!word.matches("\\d{1,18}")) {
            throw new CorruptException("lvm2: " + key + " of " + name + " is '" + word + "', should be a number");
        }
        return CorruptException.requireRange("lvm2: " + key + " of " + name, Long.parseLong(word), min, max);
    }

    /** Returns a section inside one of this one's, or null. */
    @Nullable
    Section child(String key, String childName) {
        Section parent = sections.get(key);
        return parent == null ? null : parent.sections.get(childName);
    }

    /** Returns the sections inside one of this one's, or none if it has no such section. */
    Collection<Section> children(String key) {
        Section parent = sections.get(key);
        return parent == null ? List.of() : parent.sections.values();
    }

    private static final class Parser {
        private static final String PUNCTUATION = "{}[]=,#\"";

        private final String text;
        private int at;
        private int wordCount;

        Parser(String text) {
            this.text = text;
        }

        Section section(String name, int depth) throws CorruptException {
            CorruptException.requireRange("lvm2: the depth of the metadata", depth, 0, MAX_DEPTH);
            Section section = new Section(name, new HashMap<>(), new LinkedHashMap<>());
            while (depth == 0 ? skipBlanks() : !take('}')) {
                String key = word();
                if (take('{')) {
                    section.sections.put(key, section(key, depth + 1));
                } else if (take('=')) {
                    section.values.put(key, take('[') ? list() : List.of(word()));
                } else {
                    throw malformed();
                }
            }
            return section;
        }

        private List<String> list() throws CorruptException {
            List<String> words = new ArrayList<>();
            while (!take(']')) {
                words.add(word());
                take(',');
            }
            return words;
        }

        private String word() throws CorruptException {
            CorruptException.requireRange("lvm2: the number of words in the metadata", ++wordCount, 0, MAX_WORDS);
            StringBuilder word = new StringBuilder();
            if (take('"')) {
                while (at < text.length() && text.charAt(at) != '"') {
                    at += text.charAt(at) == '\\' && at + 1 < text.length() ? 1 : 0;
                    word.append(text.charAt(at++));
                }
                if (at++ >= text.length()) {
                    throw malformed();
                }
                return word.toString();
            }
            while (at < text.length() && text.charAt(at) > ' ' && PUNCTUATION.indexOf(text.charAt(at)) < 0) {
                word.append(text.charAt(at++));
            }
            if (word.isEmpty()) {
                throw malformed();
            }
            return word.toString();
        }

        private boolean take(char expected) {
            boolean there = skipBlanks() && text.charAt(at) == expected;
            at += there ? 1 : 0;
            return there;
        }

        /** Skips blanks and comments, and returns whether anything follows. */
        private boolean skipBlanks() {
            while (at < text.length() && (text.charAt(at) <= ' ' || text.charAt(at) == '#')) {
                int lineEnd = text.charAt(at) == '#' ? text.indexOf('\n', at) : at;
                at = lineEnd < 0 ? text.length() : lineEnd + 1;
            }
            return at < text.length();
        }

        private CorruptException malformed() {
            return new CorruptException("lvm2: the metadata is malformed at character " + at);
        }
    }
}
