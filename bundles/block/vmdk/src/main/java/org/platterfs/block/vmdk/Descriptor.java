package org.platterfs.block.vmdk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Names;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;
import org.platterfs.support.disks.Occupancy;

/**
 * The text that lists a disk's extents: a file of its own, or a part of a sparse file.
 *
 * @param text a char for each byte
 * @param offset of the text in its file
 * @param charset of file names, or null for UTF-8
 */
record Descriptor(String text, long offset, @Nullable Charset charset, List<ExtentLine> extents) {
    private static final int MAX_BYTES = 1 << 20;
    private static final long NO_PARENT = 0xFFFF_FFFFL;
    private static final Pattern START = Pattern.compile(
            "(?:\u00EF\u00BB\u00BF)?\\s*(?:# ?Disk Descriptor ?File|version\\s*=\\s*[123]\\s+(?:encoding|CID)\\s*=)",
            Pattern.CASE_INSENSITIVE);
    private static final Pattern EXTENT = Pattern.compile(
            "(RW|RDONLY|NOACCESS)\\s+(\\d{1,14})\\s+([A-Z]+)(?:\\s+\"([^\"]*)\"(?:\\s+(\\d{1,14}))?)?.*",
            Pattern.DOTALL);

    record ExtentLine(boolean writable, long bytes, String type, String file, long offset) {}

    static boolean isOn(Device file) throws IOException {
        return file.size() <= MAX_BYTES
                && START.matcher(ISO_8859_1.decode(file.read(0, (int) Math.min(file.size(), 256))))
                        .lookingAt();
    }

    static Descriptor read(Device file) throws IOException {
        SparseHeader header = SparseHeader.isOn(file) ? SparseHeader.read(file) : null;
        long offset = header == null ? 0 : header.descriptorOffset();
        long length = header == null ? file.size() : offset == 0 ? 0 : header.descriptorBytes();
        String text = ISO_8859_1
                .decode(file.read(offset, (int) Math.min(length, MAX_BYTES)))
                .toString()
                .split("\0", 2)[0];
        Descriptor descriptor = new Descriptor(text, offset, charsetOf(text), new ArrayList<>());
        for (String line : text.lines()
                .map(String::strip)
                .filter(line -> line.matches("(?s)(RW|RDONLY|NOACCESS)\\s.*"))
                .toList()) {
            descriptor.extents.add(descriptor.extent(line));
        }
        if (header == null && descriptor.extents.isEmpty()) {
            throw new CorruptException("vmdk: the descriptor lists no extent");
        } else if (text.contains("encryption.keySafe")) {
            throw new UnsupportedFeatureException("vmdk: encryption");
        }
        return descriptor;
    }

    private ExtentLine extent(String line) throws IOException {
        Matcher parts = EXTENT.matcher(line);
        if (!parts.matches() || (parts.group(4) == null && !parts.group(3).equals("ZERO"))) {
            throw new CorruptException("vmdk: the extent line '" + line + "' is malformed");
        } else if (parts.group(1).equals("NOACCESS")) {
            throw new UnsupportedFeatureException("vmdk: NOACCESS extent");
        }
        return new ExtentLine(
                parts.group(1).equals("RW"),
                Long.parseLong(parts.group(2)) * 512,
                parts.group(3),
                decode(requireNonNullElse(parts.group(4), "")),
                parts.group(5) == null ? 0 : Long.parseLong(parts.group(5)) * 512);
    }

    private static Matcher find(String text, String key) {
        return Pattern.compile(
                        "^[ \\t]*+" + key + "[ \\t]*+=[ \\t]*+\"?([^\"\\r\\n]*)",
                        Pattern.MULTILINE | Pattern.CASE_INSENSITIVE)
                .matcher(text);
    }

    private static String raw(String text, String key) {
        Matcher found = find(text, key);
        return found.find() ? found.group(1).strip() : "";
    }

    /** Returns a key's value, or the empty string. */
    String value(String key) {
        return decode(raw(text, key));
    }

    private String decode(String latin1) {
        byte[] bytes = latin1.getBytes(ISO_8859_1);
        return charset == null ? Names.decode(bytes) : new String(bytes, charset);
    }

    private static @Nullable Charset charsetOf(String text) {
        String encoding = raw(text, "encoding");
        boolean other = encoding.matches("[A-Za-z0-9][\\w-]*")
                && !encoding.equalsIgnoreCase("UTF-8")
                && Charset.isSupported(encoding);
        return other ? Charset.forName(encoding) : null;
    }

    long id(String key) throws CorruptException {
        String digits = raw(text, key);
        if (!digits.matches("\\p{XDigit}{0,8}")) {
            throw new CorruptException("vmdk: " + key + " is '" + digits + "', should be a hexadecimal number");
        }
        return digits.isEmpty() ? NO_PARENT : Long.parseLong(digits, 16);
    }

    boolean hasParent() throws CorruptException {
        return id("parentCID") != NO_PARENT || !raw(text, "parentFileNameHint").isEmpty();
    }

    /** Flat extents may share a file, but no byte of it. */
    void requireSeparateExtents() throws IOException {
        Map<String, Occupancy> files = new HashMap<>();
        for (ExtentLine line : extents) {
            boolean sparse = line.type().equals("SPARSE");
            files.computeIfAbsent(line.file(), name -> new Occupancy("vmdk"))
                    .claim(
                            "the extent in " + line.file(),
                            sparse ? 0 : line.offset(),
                            sparse ? Long.MAX_VALUE : line.bytes());
        }
    }

    /** Gives the content a new id of as many digits, by which a child disk tells that it no longer fits. */
    void renewId(Device file, Random random) throws IOException {
        Matcher found = find(text, "CID");
        String old = raw(text, "CID");
        if (found.find() && old.matches("\\p{XDigit}{1,8}")) {
            String next = old;
            while (next.equalsIgnoreCase(old)) {
                next = newId(random).substring(0, old.length());
            }
            file.write(offset + found.start(1), ByteBuffer.wrap(next.getBytes(US_ASCII)));
        }
    }

    private static String newId(Random random) {
        return Integer.toHexString(0x1000_0000 + random.nextInt(0x6000_0000));
    }

    static byte[] forNewDisk(long size, String name, Random random) {
        String file = name.substring(name.lastIndexOf('/') + 1).replaceAll("[\"\\p{Cntrl}]", "_");
        return Names.encode(String.join(
                "\n",
                "# Disk DescriptorFile",
                "version=1",
                "encoding=\"UTF-8\"",
                "CID=" + newId(random),
                "parentCID=ffffffff",
                "createType=\"monolithicSparse\"",
                "RW " + size / 512 + " SPARSE \"" + file + "\"",
                "ddb.virtualHWVersion = \"4\"",
                "ddb.adapterType = \"ide\"",
                "ddb.geometry.cylinders = \"" + Math.min(16_383, size / 512 / 16 / 63) + "\"",
                "ddb.geometry.heads = \"16\"",
                "ddb.geometry.sectors = \"63\"",
                ""));
    }
}
