package org.platterfs.fs.iso9660;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.FileType;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryEntry;
import org.platterfs.spi.fs.NodeKey;

/** Turns the records of a directory into entries. */
final class EntryCursor implements DirectoryCursor {
    private static final Set<String> RELOCATION_NAMES = Set.of("rr_moved", ".rr_moved");

    private static final long MAX_EXTRA_BYTES = 256 << 20;

    private final IsoFilesystem volume;
    private final long start;
    private final long end;
    private RecordReader reader;
    private String previous = "";
    private long offset;
    private boolean olderVersion;

    /** What has been read besides the directory. Records that share it could make that grow with the square of its size. */
    private long extraBytes;

    EntryCursor(IsoFilesystem volume, DirectoryRecord self) {
        this.volume = volume;
        start = self.offset();
        end = start + self.size();
        reader = new RecordReader(volume.device, start, end);
    }

    @Override
    public @Nullable DirectoryEntry next() throws IOException {
        for (DirectoryRecord record = nextRecord(); record != null; record = nextRecord()) {
            String name = plainName(record);
            offset = record.offset();
            olderVersion = name.equals(previous);
            previous = name;
            DirectoryEntry entry = entryOf(record, olderVersion ? volume.identifier(record) : name);
            if (entry != null) {
                return entry;
            }
        }
        return null;
    }

    /** Returns a number by which {@link #entryAt} finds the last entry again. */
    int place() {
        return (int) (offset - start) * 2 + (olderVersion ? 1 : 0);
    }

    @Nullable
    DirectoryEntry entryAt(int place) throws IOException {
        reader = new RecordReader(volume.device, start + place / 2, end);
        DirectoryRecord record = nextRecord();
        return record == null ? null : entryOf(record, place % 2 == 1 ? volume.identifier(record) : plainName(record));
    }

    private @Nullable DirectoryRecord nextRecord() throws IOException {
        for (List<DirectoryRecord> file = reader.nextFile(); !file.isEmpty(); file = reader.nextFile()) {
            if (!file.get(0).isDot() && !file.get(0).isAssociated()) {
                return file.get(0);
            }
        }
        return null;
    }

    private @Nullable DirectoryEntry entryOf(DirectoryRecord record, String plainName) throws IOException {
        RockRidge extensions = volume.extensions(record);
        spend(extensions.continuedBytes);
        if (extensions.relocated) {
            return null;
        }
        String name = requireNonNullElse(extensions.name(), plainName);
        if (!record.isDirectory() && extensions.childBlock < 0) {
            return new DirectoryEntry(name, IsoFile.typeOf(extensions), new NodeKey(end, record.offset()));
        }
        long child = (extensions.childBlock < 0 ? record.firstBlock() : extensions.childBlock) * volume.blockBytes;
        boolean scaffolding = extensions.present
                && RELOCATION_NAMES.contains(name)
                && holdsOnlyRelocated(new IsoDirectory(volume, child).list());
        return scaffolding ? null : new DirectoryEntry(name, FileType.DIRECTORY, NodeKey.of(child));
    }

    /** Returns whether there are records, all of which are directories that are listed elsewhere. */
    private boolean holdsOnlyRelocated(EntryCursor other) throws IOException {
        spend(other.end - other.start);
        boolean any = false;
        for (DirectoryRecord record = other.nextRecord(); record != null; record = other.nextRecord()) {
            RockRidge extensions = volume.extensions(record);
            spend(extensions.continuedBytes);
            if (!extensions.relocated) {
                return false;
            }
            any = true;
        }
        return any;
    }

    private void spend(long bytes) throws UnsupportedFeatureException {
        extraBytes += bytes;
        if (extraBytes > Math.min(MAX_EXTRA_BYTES, 2 * volume.device.size())) {
            throw new UnsupportedFeatureException(
                    "ISO 9660: a directory with more Rock Ridge data than twice the image, or than 256 MiB");
        }
    }

    /** Drops the version and an empty extension's dot. The newest version comes first, and older ones keep theirs. */
    private String plainName(DirectoryRecord record) {
        String full = volume.identifier(record);
        if (record.isDirectory()) {
            return full;
        }
        int digits = full.length();
        while (digits > 0 && full.charAt(digits - 1) >= '0' && full.charAt(digits - 1) <= '9') {
            digits--;
        }
        boolean versioned = digits > 1 && digits < full.length() && full.charAt(digits - 1) == ';';
        String name = versioned ? full.substring(0, digits - 1) : full;
        return name.length() > 1 && name.indexOf('.') == name.length() - 1
                ? name.substring(0, name.length() - 1)
                : name;
    }
}
