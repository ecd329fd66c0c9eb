package org.platterfs.fs.tar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringTokenizer;
import java.util.stream.LongStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveSparseEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveStructSparse;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.tar.TarUtils;
import org.apache.commons.compress.archivers.zip.ZipEncoding;
import org.apache.commons.compress.archivers.zip.ZipEncodingHelper;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;

/**
 * Goes from header to header without reading the content between them. Commons Compress parses each header, in all the
 * dialects; its streams are not used, since they read what they skip.
 */
final class MemberReader {
    private static final int BLOCK = HeaderBlock.BYTES;
    private static final int MAX_EXTENSION_BYTES = 16 << 20;
    private static final int MAX_PATH_BYTES = 64 << 10;
    private static final int MAX_SPARSE_PIECES = 1 << 20;
    private static final long MAX_SIZE = 1L << 60;
    private static final int GNU_OFFSET = 369;
    private static final int GNU_REALSIZE = 483;
    private static final byte GNU_DIRECTORY_DUMP = 'D';
    private static final byte GNU_VOLUME_LABEL = 'V';
    /** Gives each byte as one character, so that names in any encoding survive. */
    private static final ZipEncoding BYTES = ZipEncodingHelper.getZipEncoding(ISO_8859_1);

    private final Device device;
    private final DriverContext context;
    private final PaxRecords global = new PaxRecords(null);
    private long position;
    private long extensionBytes;

    MemberReader(Device device, DriverContext context) {
        this.device = device;
        this.context = context;
    }

    /** Returns the next member, or null at the end. It cannot go on after a failure. */
    @Nullable
    Member next() throws IOException {
        long start = position;
        try {
            return read();
        } catch (CorruptException e) {
            throw new CorruptException(String.format(Locale.ROOT, "tar: member at byte %,d: %s", start, e.getReason()));
        }
    }

    private @Nullable Member read() throws IOException {
        if (position == padded(device.size())) {
            return null;
        }
        PaxRecords records = new PaxRecords(global);
        long globalBytes = extensionBytes;
        for (byte[] block = headerBlock(); block != null; block = headerBlock()) {
            TarArchiveEntry header = parse(block);
            if (header.isGlobalPaxHeader()) {
                global.parse(extension(header));
                globalBytes += header.getSize();
            } else if (header.isPaxHeader()) {
                records.parse(extension(header));
            } else if (header.isGNULongNameEntry() || header.isGNULongLinkEntry()) {
                String key = header.isGNULongNameEntry() ? "path" : "linkpath";
                records.put(key, extension(header).split("\0", 2)[0]);
            } else if (header.getLinkFlag() == GNU_VOLUME_LABEL) {
                position += padded(header.getSize());
            } else if (header.getLinkFlag() == TarConstants.LF_MULTIVOLUME) {
                throw new UnsupportedFeatureException("tar: a file that is continued from another volume");
            } else {
                extensionBytes = globalBytes;
                return member(header, block, records);
            }
        }
        return null;
    }

    private Member member(TarArchiveEntry header, byte[] block, PaxRecords records) throws IOException {
        String path = requireNonNullElse(
                records.get("GNU.sparse.name"), requireNonNullElse(records.get("path"), header.getName()));
        byte flag = header.getLinkFlag();
        FileType type = switch (flag) {
            case TarConstants.LF_SYMLINK -> FileType.SYMLINK;
            case TarConstants.LF_CHR -> FileType.CHARACTER_DEVICE;
            case TarConstants.LF_BLK -> FileType.BLOCK_DEVICE;
            case TarConstants.LF_FIFO -> FileType.FIFO;
            case TarConstants.LF_DIR, GNU_DIRECTORY_DUMP -> FileType.DIRECTORY;
            default -> path.endsWith("/") ? FileType.DIRECTORY : FileType.FILE;
        };
        boolean isDevice = type == FileType.CHARACTER_DEVICE || type == FileType.BLOCK_DEVICE;
        Member.Attributes attributes = new Member.Attributes(
                type,
                header.getMode(),
                records.number("uid", id(header.getLongUserId())),
                records.number("gid", id(header.getLongGroupId())),
                isDevice ? (int) records.number("SCHILY.devmajor", header.getDevMajor()) : 0,
                isDevice ? (int) records.number("SCHILY.devminor", header.getDevMinor()) : 0,
                requireNonNullElse(
                        records.time("mtime"), header.getLastModifiedTime().toInstant()),
                records.time("atime"),
                records.time("ctime"),
                records.xattrs());
        if (lacksAcl(records, attributes, "access") || lacksAcl(records, attributes, "default")) {
            context.warn("tar: access control lists that are stored as text are left out");
        }
        // Links, devices, directories and pipes have no content, whatever size their header gives.
        boolean bare = (flag >= TarConstants.LF_LINK && flag <= TarConstants.LF_FIFO)
                || (type == FileType.DIRECTORY && flag != GNU_DIRECTORY_DUMP);
        Content content = bare ? Content.NONE : content(header, block, records);
        boolean hardLink = flag == TarConstants.LF_LINK;
        String link = hardLink || type == FileType.SYMLINK
                ? requireNonNullElse(records.get("linkpath"), header.getLinkName())
                : "";
        if (Math.max(path.length(), link.length()) > MAX_PATH_BYTES) {
            throw new CorruptException(null, "its name or link has more than " + MAX_PATH_BYTES + " bytes");
        }
        return new Member(
                PaxRecords.text(path), hardLink, link.isEmpty() ? "" : PaxRecords.text(link), attributes, content);
    }

    /** Commons Compress casts an id to an {@code int}, which makes those from 2^31 on negative. */
    private static long id(long parsed) {
        return parsed == TarArchiveEntry.UNKNOWN ? 0 : Integer.toUnsignedLong((int) parsed);
    }

    private static boolean lacksAcl(PaxRecords records, Member.Attributes attributes, String kind)
            throws CorruptException {
        return records.get("SCHILY.acl." + kind) != null
                && !attributes.xattrs().containsKey("system.posix_acl_" + kind);
    }

    /** Also moves past the content. GNU tar has four ways to store the map of a sparse file. */
    private Content content(TarArchiveEntry header, byte[] block, PaxRecords records) throws IOException {
        long stored = records.number("size", header.getSize());
        long[] map = header.isOldGNUSparse() ? mapInHeaders(header) : null;
        long size = map == null ? stored : realSize(block);
        long end = position + stored;
        if (records.get("GNU.sparse.major") != null) {
            if (records.number("GNU.sparse.major", 0) != 1) {
                throw new UnsupportedFeatureException("tar: a sparse file of a version after 1");
            }
            size = records.number("GNU.sparse.realsize", 0);
            map = mapInContent(end);
        } else if (records.get("GNU.sparse.size") != null) {
            size = records.number("GNU.sparse.size", 0);
            map = numbers(records.sparseMap());
        }
        Content content =
                map == null ? Content.dense(position, stored) : Content.sparse(position, end - position, size, map);
        position = padded(end);
        return content;
    }

    private static long realSize(byte[] block) throws CorruptException {
        try {
            return CorruptException.requireRange(
                    "the size of a sparse file",
                    TarUtils.parseOctalOrBinary(block, GNU_REALSIZE, TarConstants.REALSIZELEN_GNU),
                    0,
                    MAX_SIZE);
        } catch (IllegalArgumentException e) {
            throw new CorruptException(null, "the size of a sparse file is malformed");
        }
    }

    private long[] mapInHeaders(TarArchiveEntry header) throws IOException {
        if (header.getSparseHeaders() == null) {
            throw new CorruptException(null, "it is a sparse file, but its header is not GNU's and so has no map");
        }
        List<TarArchiveStructSparse> pieces = new ArrayList<>(header.getSparseHeaders());
        boolean more = header.isExtended();
        while (more) {
            byte[] block = bytes(BLOCK);
            TarArchiveSparseEntry extension;
            try {
                extension = new TarArchiveSparseEntry(block);
            } catch (IOException | IllegalArgumentException e) {
                throw new CorruptException(null, "the sparse map is malformed");
            }
            pieces.addAll(extension.getSparseHeaders());
            requireFewPieces(pieces.size());
            more = extension.isExtended();
        }
        return pieces.stream()
                .flatMapToLong(piece -> LongStream.of(piece.getOffset(), piece.getNumbytes()))
                .toArray();
    }

    /** A count and then the numbers, each on a line, padded to whole blocks. */
    private long[] mapInContent(long end) throws IOException {
        long[] map = null;
        int filled = 0;
        String text = "";
        while (map == null || filled < map.length) {
            int newline = text.indexOf('\n');
            if (newline < 0 && (position >= end || text.length() > BLOCK)) {
                throw new CorruptException(null, "the sparse map does not end");
            } else if (newline < 0) {
                text = text.concat(new String(bytes(BLOCK), ISO_8859_1));
                continue;
            }
            long number = PaxRecords.number("a line of the sparse map", text.substring(0, newline));
            text = text.substring(newline + 1);
            if (map == null) {
                requireFewPieces(number);
                map = new long[2 * (int) number];
            } else {
                map[filled++] = number;
            }
        }
        return map;
    }

    private static long[] numbers(String list) throws IOException {
        StringTokenizer words = new StringTokenizer(list, ",");
        requireFewPieces(words.countTokens() / 2);
        long[] numbers = new long[words.countTokens()];
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = PaxRecords.number("a part of the sparse map", words.nextToken());
        }
        return numbers;
    }

    private static void requireFewPieces(long count) throws UnsupportedFeatureException {
        if (count > MAX_SPARSE_PIECES) {
            throw new UnsupportedFeatureException("tar: a sparse file in more than " + MAX_SPARSE_PIECES + " pieces");
        }
    }

    /** Returns null for the block of zeros that ends an archive. */
    private byte @Nullable [] headerBlock() throws IOException {
        byte[] block = bytes(BLOCK);
        if (Arrays.equals(block, new byte[BLOCK])) {
            return null;
        } else if (!HeaderBlock.hasValidChecksum(ByteBuffer.wrap(block))) {
            throw new CorruptException(null, "the header's checksum is wrong");
        }
        return block;
    }

    private static TarArchiveEntry parse(byte[] block) throws CorruptException {
        byte[] fields = block.clone();
        if (fields[TarConstants.LF_OFFSET] == TarConstants.LF_GNUTYPE_SPARSE) {
            // From 8 GiB on this size is binary, and Commons Compress refuses the header unless it is octal.
            Arrays.fill(fields, GNU_REALSIZE, GNU_REALSIZE + TarConstants.REALSIZELEN_GNU, (byte) 0);
        } else if (new String(fields, TarConstants.MAGIC_OFFSET, TarConstants.MAGICLEN, ISO_8859_1)
                .equals(TarConstants.MAGIC_GNU)) {
            // It would also parse the fields of a sparse file here, where some programs leave other bytes.
            Arrays.fill(fields, GNU_OFFSET, BLOCK, (byte) 0);
        }
        TarArchiveEntry header;
        try {
            header = new TarArchiveEntry(fields, BYTES, true);
        } catch (IOException | IllegalArgumentException e) {
            throw new CorruptException(null, "a number in the header is malformed");
        }
        if (header.getSize() > MAX_SIZE) {
            throw new CorruptException(null, "the header's size is out of range");
        }
        return header;
    }

    private String extension(TarArchiveEntry header) throws IOException {
        extensionBytes += header.getSize();
        if (extensionBytes > MAX_EXTENSION_BYTES) {
            throw new CorruptException(null, "its extended headers have more than " + MAX_EXTENSION_BYTES + " bytes");
        }
        return new String(bytes((int) header.getSize()), ISO_8859_1);
    }

    private byte[] bytes(int count) throws IOException {
        if (count > device.size() - position) {
            throw new CorruptException(null, "the archive is truncated");
        }
        byte[] bytes = new byte[count];
        device.read(position, ByteBuffer.wrap(bytes));
        position += padded(count);
        return bytes;
    }

    private static long padded(long bytes) {
        return (bytes + BLOCK - 1) / BLOCK * BLOCK;
    }
}
