package org.platterfs.shell.runner;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Space;
import org.platterfs.api.Stat;
import org.platterfs.spi.fs.DirectFile;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryEntry;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.FileHandle;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.FilesystemContext;
import org.platterfs.spi.fs.FilesystemDriver;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** A filesystem that lists whatever a test gives it, as a damaged image might. */
final class Scripted implements FilesystemDriver, Filesystem {
    private final List<Item> items = new ArrayList<>();
    final Item root = new Item(FileType.DIRECTORY, "");

    Item directory() {
        return new Item(FileType.DIRECTORY, "");
    }

    Item file(String content) {
        return new Item(FileType.FILE, content);
    }

    /** Returns a file that cannot be read from the first edge to the second, from the third to the fourth, and so on. */
    Item damaged(String content, long... edges) {
        return new Item(FileType.FILE, content, edges);
    }

    Item link(Object target) {
        return new Item(FileType.SYMLINK, target.toString());
    }

    @Override
    public String name() {
        return "scripted";
    }

    @Override
    public boolean takesLocation() {
        return true;
    }

    @Override
    public Filesystem open(String location, FilesystemContext context) {
        return this;
    }

    @Override
    public DirectoryNode root() {
        return root;
    }

    @Override
    public Set<Feature> features() {
        return Set.of(Feature.SYMLINKS);
    }

    @Override
    public Space space() {
        return Space.of(512, 0, 0);
    }

    @Override
    public Node node(NodeKey key) {
        return items.get((int) key.low());
    }

    final class Item implements DirectoryNode, DirectFile, FileHandle {
        private final int number = items.size();
        private final List<DirectoryEntry> entries = new ArrayList<>();
        private final FileType type;
        private final String content;
        private final long[] damage;

        private Item(FileType type, String content, long... damage) {
            this.type = type;
            this.content = content;
            this.damage = damage;
            items.add(this);
        }

        Item with(String name, Item child) {
            return with(name, child.type, child);
        }

        Item with(String name, FileType listedAs, Item child) {
            entries.add(new DirectoryEntry(name, listedAs, child.key()));
            return this;
        }

        @Override
        public NodeKey key() {
            return NodeKey.of(number);
        }

        @Override
        public FileType type() {
            return type;
        }

        @Override
        public Stat stat() {
            return Stat.of(type, number).size(size()).build();
        }

        @Override
        public String readLink() {
            return content;
        }

        @Override
        public Node lookup(String name) {
            return entries.stream()
                    .filter(entry -> entry.name().equals(name))
                    .findFirst()
                    .map(entry -> node(entry.key()))
                    .orElse(null);
        }

        @Override
        public DirectoryCursor list() {
            return DirectoryCursor.over(entries.iterator());
        }

        @Override
        public FileHandle open(boolean read, boolean write) {
            return this;
        }

        @Override
        public long size() {
            return content.length();
        }

        @Override
        public int read(long offset, ByteBuffer destination) throws IOException {
            int count = (int) Math.min(destination.remaining(), size() - offset);
            for (int i = 0; i < damage.length; i += 2) {
                if (offset + count > damage[i] && (i + 1 == damage.length || offset < damage[i + 1])) {
                    throw new CorruptException("bad block");
                }
            }
            if (count <= 0) {
                return -1;
            }
            destination.put(content.getBytes(UTF_8), (int) offset, count);
            return count;
        }
    }
}
