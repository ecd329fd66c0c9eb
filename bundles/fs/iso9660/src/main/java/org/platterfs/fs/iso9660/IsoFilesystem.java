package org.platterfs.fs.iso9660;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.Space;
import org.platterfs.api.Stat;
import org.platterfs.spi.BoundedCache;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/**
 * One tree of a disc: Rock Ridge if there is one, else Joliet, else the plain one. A key holds the byte offset of a
 * record. A directory's is its own first one; a file's key also holds the end of its directory.
 */
final class IsoFilesystem implements Filesystem {
    static final String NO_ROCK_RIDGE = "norock";
    static final String NO_JOLIET = "nojoliet";

    private static final int CACHED_DIRECTORIES = 64;

    final Device device;
    final DriverContext context;
    final int blockBytes;
    final BoundedCache<Long, NameTable> nameTables;
    private final VolumeDescriptors.Descriptor tree;
    private final @Nullable SystemUse rockRidge;
    private final boolean joliet;

    IsoFilesystem(Device device, VolumeDescriptors descriptors, DriverContext context) throws IOException {
        this.device = device;
        this.context = context;
        nameTables = context.newCache(CACHED_DIRECTORIES);
        rockRidge = context.option(NO_ROCK_RIDGE) == null ? findRockRidge(device, descriptors.primary()) : null;
        VolumeDescriptors.Descriptor wide =
                rockRidge == null && context.option(NO_JOLIET) == null ? descriptors.joliet() : null;
        joliet = wide != null;
        tree = rockRidge != null
                ? descriptors.primary()
                : requireNonNullElse(wide, requireNonNullElse(descriptors.enhanced(), descriptors.primary()));
        blockBytes = tree.blockBytes();
    }

    private static @Nullable SystemUse findRockRidge(Device device, VolumeDescriptors.Descriptor primary)
            throws IOException {
        DirectoryRecord root = IsoDirectory.firstRecord(device, primary.rootStart());
        SystemUse protocol = SystemUse.find(device, primary.blockBytes(), root);
        RockRidge found = new RockRidge(root);
        if (protocol != null) {
            protocol.visit(root, found);
        }
        return found.present ? protocol : null;
    }

    static Stat.Builder describe(FileType type, long inode, RockRidge extensions) {
        Stat.Builder stat = Stat.of(type, inode);
        extensions.addTimes(stat);
        RockRidge.Posix posix = extensions.posix;
        return posix == null
                ? stat
                : stat.mode(posix.mode()).owner(posix.uid(), posix.gid()).links(Math.max(1, posix.links()));
    }

    @Override
    public DirectoryNode root() throws IOException {
        return new IsoDirectory(this, tree.rootStart());
    }

    @Override
    public Set<Feature> features() {
        return hasRockRidge()
                ? Set.of(Feature.MODES, Feature.OWNERS, Feature.SYMLINKS, Feature.HARD_LINKS, Feature.SPECIAL_FILES)
                : Set.of();
    }

    @Override
    public Space space() {
        return Space.of(blockBytes, tree.blocks() * blockBytes, 0);
    }

    @Override
    public @Nullable Node node(NodeKey key) throws IOException {
        if (key.high() == 0) {
            return new IsoDirectory(this, key.low());
        }
        List<DirectoryRecord> records = new RecordReader(device, key.low(), key.high()).nextFile();
        return records.isEmpty() ? null : new IsoFile(this, key, records);
    }

    @Override
    public String whyReadOnly() {
        return "ISO 9660 cannot be changed";
    }

    boolean hasRockRidge() {
        return rockRidge != null;
    }

    RockRidge extensions(DirectoryRecord record) throws IOException {
        RockRidge found = new RockRidge(record);
        if (rockRidge != null) {
            found.continuedBytes = rockRidge.visit(record, found);
        }
        return found;
    }

    String identifier(DirectoryRecord record) {
        ByteBuffer bytes = record.identifier();
        return joliet ? Names.fromUtf16(bytes.asCharBuffer().toString()) : Names.decode(bytes, 0, bytes.limit());
    }
}
