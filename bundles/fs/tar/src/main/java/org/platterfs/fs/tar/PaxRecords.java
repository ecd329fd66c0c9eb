package org.platterfs.fs.tar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Names;

/**
 * The records of extended headers, each of the form {@code LENGTH KEY=VALUE\n}. Commons Compress would decode every value
 * as UTF-8, which ruins binary attributes such as {@code security.capability}, so they are read here. Each character of a
 * key or value stands for one byte.
 */
final class PaxRecords {
    private static final String SCHILY_XATTR = "SCHILY.xattr.";
    private static final String LIBARCHIVE_XATTR = "LIBARCHIVE.xattr.";
    private static final Pattern TIME = Pattern.compile("(-?)([0-9]{1,16})(?:\\.([0-9]*))?");
    private static final Pattern ESCAPE = Pattern.compile("%(\\p{XDigit}{2})");
    private static final Pattern GNU_ESCAPE = Pattern.compile("%(25|3D)");
    private static final int MAX_RECORDS = 4096;

    /** A default is parsed again for each member. */
    private static final int MAX_DEFAULT_BYTES = 4096;

    private final Map<String, String> values = new LinkedHashMap<>();
    /** The oldest form of sparse file repeats two keys, whose values make its map. */
    private final StringJoiner sparsePairs = new StringJoiner(",");

    private final @Nullable PaxRecords defaults;

    PaxRecords(@Nullable PaxRecords defaults) {
        this.defaults = defaults;
    }

    static String text(String bytes) {
        return Names.decode(bytes.getBytes(ISO_8859_1));
    }

    static long number(String what, String digits) throws CorruptException {
        long zeros = digits.chars().takeWhile(c -> c == '0').count();
        if (digits.isEmpty() || digits.length() - zeros > 18 || !digits.chars().allMatch(c -> c >= '0' && c <= '9')) {
            throw new CorruptException(null, what + " is no number of up to 18 digits");
        }
        return Long.parseLong(digits);
    }

    void parse(String records) throws CorruptException {
        int at = 0;
        while (at < records.length() && records.charAt(at) != 0) {
            int space = records.indexOf(' ', at);
            long end = at + number("the length of an extended record", records.substring(at, Math.max(at, space)));
            int equals = records.indexOf('=', space);
            if (equals < 0 || equals >= end || end > records.length() || records.charAt((int) end - 1) != '\n') {
                throw new CorruptException(null, "an extended record is not of the form LENGTH KEY=VALUE");
            }
            put(records.substring(space + 1, equals), records.substring(equals + 1, (int) end - 1));
            at = (int) end;
        }
    }

    void put(String key, String value) throws CorruptException {
        if (key.equals("GNU.sparse.offset") || key.equals("GNU.sparse.numbytes")) {
            sparsePairs.add(value);
        } else if (values.put(key, value) == null && values.size() > MAX_RECORDS) {
            throw new CorruptException(null, "there are more than " + MAX_RECORDS + " extended records");
        }
    }

    /** An empty value takes back a default. */
    @Nullable
    String get(String key) throws CorruptException {
        String value = values.get(key);
        if (value == null) {
            return defaults == null ? null : defaults.get(key);
        } else if (defaults == null && value.length() > MAX_DEFAULT_BYTES) {
            throw new CorruptException(null, "the global " + key + " has more than " + MAX_DEFAULT_BYTES + " bytes");
        }
        return value.isEmpty() ? null : value;
    }

    long number(String key, long otherwise) throws CorruptException {
        String value = get(key);
        return value == null ? otherwise : number(key, value);
    }

    @Nullable
    Instant time(String key) throws CorruptException {
        String value = get(key);
        if (value == null) {
            return null;
        }
        Matcher parts = TIME.matcher(value);
        if (!parts.matches()) {
            throw new CorruptException(null, key + " is no time");
        }
        String nanos = (requireNonNullElse(parts.group(3), "") + "000000000").substring(0, 9);
        int sign = parts.group(1).isEmpty() ? 1 : -1;
        return Instant.ofEpochSecond(sign * Long.parseLong(parts.group(2)), sign * Long.parseLong(nanos));
    }

    /** Returns offsets and lengths in turn, with commas between them. */
    String sparseMap() throws CorruptException {
        return requireNonNullElse(get("GNU.sparse.map"), sparsePairs.toString());
    }

    /** libarchive writes each attribute in both forms. */
    Map<String, byte[]> xattrs() throws CorruptException {
        Map<String, byte[]> found = new LinkedHashMap<>();
        for (Map.Entry<String, String> record : values.entrySet()) {
            String key = record.getKey();
            if (key.startsWith(LIBARCHIVE_XATTR)) {
                found.put(unescape(ESCAPE, key.substring(LIBARCHIVE_XATTR.length())), base64(record.getValue()));
            } else if (key.startsWith(SCHILY_XATTR)) {
                String name = key.substring(SCHILY_XATTR.length());
                if (!values.containsKey(LIBARCHIVE_XATTR + name)) {
                    found.put(unescape(GNU_ESCAPE, name), record.getValue().getBytes(ISO_8859_1));
                }
            } else if (key.equals("RHT.security.selinux")) {
                found.putIfAbsent("security.selinux", (record.getValue() + '\0').getBytes(ISO_8859_1));
            }
        }
        return found.isEmpty() ? Map.of() : found;
    }

    private static String unescape(Pattern escape, String name) {
        return text(escape.matcher(name)
                .replaceAll(match ->
                        Matcher.quoteReplacement(Character.toString(HexFormat.fromHexDigits(match.group(1))))));
    }

    private static byte[] base64(String value) throws CorruptException {
        try {
            return Base64.getDecoder().decode(value);
        } catch (IllegalArgumentException e) {
            throw new CorruptException(null, "the value of an extended attribute is not Base64");
        }
    }
}
