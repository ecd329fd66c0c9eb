package org.platterfs.fs.udf;

import java.io.IOException;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Space;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.BoundedCache;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** The default file set of a logical volume. A key is the address of a file's first entry. */
final class UdfFilesystem implements Filesystem {

    private static final int NEWEST_REVISION = 0x260;

    final Partitions partitions;
    final BoundedCache<NodeKey, NameTable> nameTables;

    private final Space space;
    private final UdfNode root;

    UdfFilesystem(LogicalVolume volume, DriverContext context) throws IOException {
        Integrity integrity = Integrity.read(volume);
        if (integrity.minReadRevision() > NEWEST_REVISION) {
            throw new UnsupportedFeatureException(String.format(
                    Locale.ROOT,
                    "UDF revision %x.%02x",
                    integrity.minReadRevision() >> 8,
                    integrity.minReadRevision() & 0xFF));
        }
        partitions = new Partitions(volume, context);
        nameTables = context.newCache(32);
        long total = volume.totalBytes();
        space = Space.of(volume.blockBytes, total, Math.min(total, integrity.freeBlocks() * volume.blockBytes));
        root = new UdfNode(this, FileSet.read(volume, partitions).root().key());
        if (root.type() != FileType.DIRECTORY) {
            throw new CorruptException("UDF: the root is not a directory");
        }
        if (integrity.open() && !partitions.hasVirtual()) {
            context.warn("UDF: the volume was not closed: recent changes may be missing");
        }
    }

    @Override
    public DirectoryNode root() {
        return root;
    }

    @Override
    public Set<Feature> features() {
        Set<Feature> features = EnumSet.copyOf(Feature.UNIX);
        features.remove(Feature.XATTRS);
        return features;
    }

    @Override
    public Space space() {
        return space;
    }

    @Override
    public Node node(NodeKey key) throws IOException {
        return new UdfNode(this, key);
    }

    @Override
    public String whyReadOnly() {
        return "UDF is not written";
    }
}
