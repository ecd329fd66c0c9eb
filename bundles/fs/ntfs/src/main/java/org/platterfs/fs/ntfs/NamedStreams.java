package org.platterfs.fs.ntfs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Names;
import org.platterfs.api.UnsupportedFeatureException;

/** A file's named streams, as extended attributes. */
final class NamedStreams {
    private static final String PREFIX = "user.";
    private static final int MAX_BYTES = 16 << 20;

    private final NtfsFilesystem volume;
    private final FileRecord base;
    private final Map<String, List<Attribute>> partsByName = new LinkedHashMap<>();

    /** The stream that holds the content of a WOF file is left out. */
    NamedStreams(NtfsFilesystem volume, MftFile file, boolean isWof) {
        this.volume = volume;
        base = file.base();
        for (Attribute part : file.attributes()) {
            if (part.type() == Attribute.DATA
                    && !part.name().isEmpty()
                    && !(isWof && part.name().equals(WofContent.STREAM))) {
                partsByName
                        .computeIfAbsent(PREFIX + Names.fromUtf16(part.name()), unused -> new ArrayList<>(1))
                        .add(part);
            }
        }
    }

    List<String> names() {
        return List.copyOf(partsByName.keySet());
    }

    byte @Nullable [] read(String name) throws IOException {
        List<Attribute> parts = partsByName.get(name);
        if (parts == null) {
            return null;
        }
        // With these parts alone, reading does not search all the other attributes for them again.
        MftFile stream = new MftFile(base, parts);
        Attribute first = stream.require(Attribute.DATA, parts.get(0).name());
        if (first.size() > MAX_BYTES) {
            throw new UnsupportedFeatureException("NTFS: named stream of more than 16 MiB");
        }
        byte[] value = new byte[(int) first.size()];
        volume.read(stream, first, value.length).get(0, value);
        return value;
    }
}
