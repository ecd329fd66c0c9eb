package org.platterfs.fs.jffs2;

import static java.util.Objects.requireNonNull;
import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.Stat;
import org.platterfs.spi.Device;
import org.platterfs.spi.Run;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryEntry;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.MappedFile;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;
import org.platterfs.support.unix.DeviceNumber;

/** A file of any type. Its newest node has its attributes, and a link's target or a device's numbers. */
final class Inode implements DirectoryNode, MappedFile {
    static final int ROOT = 1;

    private final Device device;
    private final Contents contents;
    private final int number;
    private final @Nullable Write newest;
    private final ByteBuffer fields;
    private final FileType type;
    private volatile @Nullable Fragments fragments;
    private volatile @Nullable Map<String, Xattrs.Value> xattrs;

    Inode(Device device, Contents contents, int number) throws IOException {
        this.device = device;
        this.contents = contents;
        this.number = number;
        List<Write> writes = contents.writes(number);
        newest = writes.isEmpty() ? null : writes.get(writes.size() - 1);
        if (newest != null) {
            fields = read(newest.at(), Write.DATA);
        } else if (number == ROOT) {
            // The root has no node until its attributes are changed.
            fields = ByteBuffer.allocate(Write.DATA).putInt(Write.MODE, FileType.DIRECTORY.modeBits() | 0755);
        } else {
            throw new CorruptException("JFFS2: inode " + number + " has a name, but no node");
        }
        FileType found = FileType.ofMode(fields.getInt(Write.MODE));
        if (found == null || (number == ROOT && found != FileType.DIRECTORY)) {
            throw new CorruptException("JFFS2: inode " + number + " cannot have mode 0"
                    + Integer.toOctalString(fields.getInt(Write.MODE)));
        }
        type = found;
    }

    private ByteBuffer read(long at, int length) throws IOException {
        return device.read(at, length).duplicate().order(contents.order);
    }

    private ByteBuffer newestData() throws IOException {
        Write write = requireNonNull(newest);
        return read(write.soundData(), write.storedBytes());
    }

    @Override
    public NodeKey key() {
        return NodeKey.of(Integer.toUnsignedLong(number));
    }

    @Override
    public FileType type() {
        return type;
    }

    @Override
    public Stat stat() throws IOException {
        Stat.Builder stat = Stat.of(type, key().low())
                .size(type == FileType.SYMLINK ? requireNonNull(newest).storedBytes() : size())
                .mode(fields.getInt(Write.MODE))
                .owner(u16(fields, Write.UID), u16(fields, Write.GID))
                .links(contents.links(number) + (type == FileType.DIRECTORY ? 2L : 0))
                .accessed(time(fields.getInt(Write.ATIME)))
                .modified(time(fields.getInt(Write.MTIME)))
                .changed(time(fields.getInt(Write.CTIME)));
        // A directory's entries share its count of versions, and carry the time of its change.
        Entry change = contents.lastChange(number);
        if (change != null && (newest == null || change.version() > newest.version()) && change.time() != 0) {
            stat.modified(time(change.time())).changed(time(change.time()));
        }
        if (DeviceNumber.belongsTo(type)) {
            ByteBuffer data = newestData();
            CorruptException.requireRange("JFFS2: the size of a device's number", data.limit(), 2, 4);
            DeviceNumber.unpack(data.limit() == 4 ? data.getInt(0) : u16(data, 0))
                    .addTo(stat);
        }
        return stat.build();
    }

    private static Instant time(int seconds) {
        return Instant.ofEpochSecond(Integer.toUnsignedLong(seconds));
    }

    @Override
    public String readLink() throws IOException {
        ByteBuffer target = newestData();
        return Names.decode(target, 0, target.limit());
    }

    @Override
    public long size() {
        return u32(fields, Write.ISIZE);
    }

    @Override
    public Run map(long offset, long wanted) throws IOException {
        Fragments known = fragments;
        if (known == null) {
            known = new Fragments(device, contents.writes(number), contents.isDamaged());
            fragments = known;
        }
        return known.map(offset);
    }

    @Override
    public @Nullable Node lookup(String name) throws IOException {
        Entry entry = contents.entries(number).get(name);
        return entry == null ? null : new Inode(device, contents, entry.inode());
    }

    @Override
    public DirectoryCursor list() {
        return DirectoryCursor.over(contents.entries(number).values().stream()
                .map(entry -> new DirectoryEntry(
                        entry.name(), entry.type(), NodeKey.of(Integer.toUnsignedLong(entry.inode()))))
                .iterator());
    }

    @Override
    public List<String> listXattrs() {
        return List.copyOf(xattrs().keySet());
    }

    @Override
    public byte @Nullable [] getXattr(String name) throws IOException {
        Xattrs.Value value = xattrs().get(name);
        return value == null ? null : value.read(device, contents.order);
    }

    private Map<String, Xattrs.Value> xattrs() {
        Map<String, Xattrs.Value> known = xattrs;
        if (known == null) {
            known = contents.xattrs.of(number);
            xattrs = known;
        }
        return known;
    }
}
