package org.platterfs.fs.tar;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.Stat;
import org.platterfs.spi.Run;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryEntry;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.MappedFile;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** A file of any type. It changes only while the archive is being read. */
final class TarNode implements DirectoryNode, MappedFile {
    private final TarFilesystem archive;
    private final int number;
    private final String target;
    private final Content content;
    final Map<String, TarNode> children;
    Member.Attributes attributes;
    int links;

    TarNode(TarFilesystem archive, int number, Member.Attributes attributes, String target, Content content) {
        this.archive = archive;
        this.number = number;
        this.attributes = attributes;
        this.target = target;
        this.content = content;
        children = attributes.type() == FileType.DIRECTORY ? new LinkedHashMap<>() : Map.of();
    }

    @Override
    public NodeKey key() {
        return NodeKey.of(number);
    }

    @Override
    public FileType type() {
        return attributes.type();
    }

    @Override
    public Stat stat() {
        return Stat.of(type(), number + 1L)
                .size(type() == FileType.SYMLINK ? Names.encode(target).length : size())
                .allocatedBytes(content.storedBytes())
                .mode(attributes.mode())
                .owner(attributes.uid(), attributes.gid())
                .links(links)
                .device(attributes.major(), attributes.minor())
                .modified(attributes.modified())
                .accessed(attributes.accessed())
                .changed(attributes.changed())
                .build();
    }

    @Override
    public String readLink() {
        return target;
    }

    @Override
    public List<String> listXattrs() {
        return List.copyOf(attributes.xattrs().keySet());
    }

    @Override
    public byte @Nullable [] getXattr(String name) {
        byte[] value = attributes.xattrs().get(name);
        return value == null ? null : value.clone();
    }

    @Override
    public long size() {
        return content.size();
    }

    @Override
    public Run map(long offset, long wanted) {
        return content.map(archive.device, offset);
    }

    @Override
    public @Nullable Node lookup(String name) throws CorruptException {
        TarNode child = children.get(name);
        if (child == null) {
            archive.requireWhole();
        }
        return child;
    }

    /** Any directory of a damaged archive may lack entries, so each listing ends by saying so. */
    @Override
    public DirectoryCursor list() {
        Iterator<Map.Entry<String, TarNode>> entries = children.entrySet().iterator();
        Iterator<String> leftOut = archive.leftOutOf(this);
        AtomicBoolean ended = new AtomicBoolean();
        return () -> {
            if (entries.hasNext()) {
                Map.Entry<String, TarNode> entry = entries.next();
                return new DirectoryEntry(
                        entry.getKey(),
                        entry.getValue().type(),
                        entry.getValue().key());
            } else if (leftOut.hasNext()) {
                throw new CorruptException(leftOut.next());
            } else if (!ended.getAndSet(true)) {
                archive.requireWhole();
            }
            return null;
        };
    }
}
