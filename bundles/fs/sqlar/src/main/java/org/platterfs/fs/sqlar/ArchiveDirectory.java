package org.platterfs.fs.sqlar;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.FileQuery;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.NewNode;
import org.platterfs.api.Stat;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** A directory. It gets a row of its own once it is changed, so that it outlasts its last entry. */
final class ArchiveDirectory implements DirectoryNode {
    private static final int MAX_NAME_BYTES = 255;

    /** Keeps the inode numbers of directories apart from the row ids of files. */
    private static final long INODE_BASE = 1L << 62;

    private final Archive archive;
    private final long number;
    private @Nullable ArchiveDirectory parent;
    private String name;
    private @Nullable Long rowId;
    private int mode = FileType.DIRECTORY.modeBits() | 0755;
    private long mtime;

    ArchiveDirectory(Archive archive, @Nullable ArchiveDirectory parent, String name, @Nullable Row row) {
        this.archive = archive;
        this.parent = parent;
        this.name = name;
        this.number = archive.numberOf(parent == null ? 0 : parent.number, name);
        if (row != null) {
            rowId = row.id();
            mode = row.mode();
            mtime = row.mtime();
        }
    }

    private String path() {
        Deque<String> names = new ArrayDeque<>();
        for (ArchiveDirectory at = this; at.parent != null; at = at.parent) {
            names.push(at.name);
        }
        return String.join("/", names);
    }

    private String pathOf(String entry) {
        return parent == null ? entry : path() + "/" + entry;
    }

    @Override
    public NodeKey key() {
        return new NodeKey(1, number);
    }

    @Override
    public FileType type() {
        return FileType.DIRECTORY;
    }

    @Override
    public Stat stat() {
        return Stat.of(FileType.DIRECTORY, INODE_BASE + number)
                .mode(mode)
                .modified(Stat.time(mtime, 0))
                .build();
    }

    @Override
    public void setAttributes(AttributeChange change) throws IOException {
        mode = change.mode() == null ? mode : FileType.DIRECTORY.modeBits() | change.mode();
        save(change.modified() == null ? mtime : change.modified().getEpochSecond());
    }

    /** The root has no row, so what is set on it lasts only as long as the mount. */
    private void save(long time) throws IOException {
        mtime = time;
        if (rowId != null) {
            archive.table.setAttributes(rowId, mode, mtime);
        } else if (parent != null) {
            rowId = archive.table.insert(path(), mode, mtime, 0, null).id();
        }
    }

    @Override
    public @Nullable Node lookup(String entry) throws IOException {
        String path = pathOf(entry);
        Row row = archive.table.find(path);
        if (row == null && !archive.table.hasAnythingBelow(path)) {
            return null;
        } else if (PathSize.of(path).levels() > PathSize.MAX_LEVELS) {
            throw new UnsupportedFeatureException("sqlar: a path of more than " + PathSize.MAX_LEVELS + " levels");
        } else if (row == null || row.type() == FileType.DIRECTORY) {
            return new ArchiveDirectory(archive, this, entry, row);
        } else if (archive.table.hasAnythingBelow(path)) {
            throw new CorruptException("sqlar: there are files below " + path + ", which is no directory");
        }
        return new ArchiveFile(archive, row);
    }

    @Override
    public DirectoryCursor list() {
        return archive.table.list(path());
    }

    @Override
    public @Nullable DirectoryCursor search(FileQuery query) throws IOException {
        archive.saveAll();
        return archive.table.search(path(), query);
    }

    @Override
    public Node create(String entry, NewNode node) throws IOException {
        requireStorable(entry, PathSize.NONE);
        save(archive.now());
        int newMode = node.type().modeBits() | node.mode();
        return switch (node.type()) {
            case DIRECTORY ->
                new ArchiveDirectory(
                        archive, this, entry, archive.table.insert(pathOf(entry), newMode, mtime, 0, null));
            case SYMLINK ->
                new ArchiveFile(
                        archive, archive.table.insert(pathOf(entry), newMode, mtime, -1, Names.encode(node.target())));
            default -> new ArchiveFile(archive, archive.table.insert(pathOf(entry), newMode, mtime, 0, new byte[0]));
        };
    }

    private void requireStorable(String entry, PathSize below) throws VfsException {
        if (Names.encode(entry).length > MAX_NAME_BYTES
                || !PathSize.of(pathOf(entry)).plus(below).fits()) {
            throw new VfsException(Fault.NAME_TOO_LONG);
        } else if (entry.codePoints().anyMatch(Names::isEscape)) {
            throw new VfsException(Fault.INVALID_NAME, "an SQLite Archive holds only UTF-8");
        }
    }

    @Override
    public boolean unlink(String entry, Node node) throws IOException {
        save(archive.now());
        if (node instanceof ArchiveFile file) {
            file.unlinked();
        } else {
            archive.forgetNumber(number, entry);
        }
        archive.table.delete(pathOf(entry));
        return true;
    }

    @Override
    public boolean rename(String entry, Node node, DirectoryNode target, String newName, @Nullable Node replaced)
            throws IOException {
        ArchiveDirectory directory = (ArchiveDirectory) target;
        directory.requireStorable(
                newName, node instanceof ArchiveDirectory ? archive.table.largestBelow(pathOf(entry)) : PathSize.NONE);
        if (replaced != null) {
            directory.unlink(newName, replaced);
        }
        save(archive.now());
        directory.save(mtime);
        archive.table.rename(pathOf(entry), directory.pathOf(newName));
        if (node instanceof ArchiveDirectory moved) {
            archive.forgetNumber(number, entry);
            archive.setNumber(directory.number, newName, moved.number);
            moved.parent = directory;
            moved.name = newName;
        }
        return replaced != null;
    }
}
