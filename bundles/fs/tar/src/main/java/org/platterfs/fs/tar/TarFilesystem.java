package org.platterfs.fs.tar;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Space;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** The tree that extracting an archive would give. An archive has no index, so opening one reads all its headers. */
final class TarFilesystem implements Filesystem {
    /** About what a node, its attributes and its entry take on the heap. */
    private static final int NODE_HEAP_BYTES = 300;

    private static final int MAX_MESSAGE = 5000;
    private static final int MAX_LEFT_OUT = 100;

    final Device device;
    private final DriverContext context;
    private final List<TarNode> nodes = new ArrayList<>();
    private final Set<String> leftOut = new LinkedHashSet<>();
    private final TarNode root;
    private long heapLeft = Runtime.getRuntime().maxMemory() / 3 * 2;
    private @Nullable String damage;

    private TarFilesystem(Device device, DriverContext context) throws IOException {
        this.device = device;
        this.context = context;
        root = newNode(Member.Attributes.implied(Instant.EPOCH), "", Content.NONE);
    }

    static TarFilesystem read(Device device, DriverContext context) throws IOException {
        TarFilesystem archive = new TarFilesystem(device, context);
        MemberReader reader = new MemberReader(device, context);
        try {
            for (Member member = reader.next(); member != null; member = reader.next()) {
                archive.add(member);
            }
        } catch (CorruptException e) {
            if (archive.root.children.isEmpty()) {
                throw e;
            }
            archive.damage = e.getReason();
        }
        archive.countLinks();
        return archive;
    }

    @Override
    public DirectoryNode root() {
        return root;
    }

    @Override
    public Set<Feature> features() {
        return Feature.UNIX;
    }

    @Override
    public Space space() {
        return Space.of(HeaderBlock.BYTES, device.size(), 0);
    }

    @Override
    public @Nullable Node node(NodeKey key) {
        return key.low() >= 0 && key.low() < nodes.size() ? nodes.get((int) key.low()) : null;
    }

    @Override
    public String whyReadOnly() {
        return "a tar archive cannot be changed";
    }

    void requireWhole() throws CorruptException {
        if (damage != null) {
            throw new CorruptException(null, damage);
        }
    }

    private void add(Member member) throws IOException {
        List<String> names = split(member.path());
        boolean isDirectory = member.attributes().type() == FileType.DIRECTORY && !member.hardLink();
        TarNode linked = member.hardLink() ? find(split(member.link())) : null;
        if (names.contains("..") || (names.isEmpty() && !isDirectory)) {
            leaveOut(member, "its name leads to no place in the tree");
        } else if (member.hardLink() && (linked == null || linked.type() == FileType.DIRECTORY)) {
            leaveOut(member, "it is a hard link to " + member.link() + ", which is no earlier file");
        } else if (member.attributes().type() == FileType.SYMLINK
                && member.link().isEmpty()) {
            leaveOut(member, "it is a symbolic link without a target");
        } else if (isDirectory) {
            charge(member);
            directory(names, member).attributes = member.attributes();
        } else {
            charge(member);
            TarNode parent = directory(names.subList(0, names.size() - 1), member);
            TarNode node = linked != null ? linked : newNode(member.attributes(), member.link(), member.content());
            parent.children.put(names.get(names.size() - 1), node);
        }
    }

    private void leaveOut(Member member, String why) {
        if (leftOut.size() < MAX_LEFT_OUT) {
            leftOut.add(message(member.path() + " is left out: " + why));
        } else if (leftOut.size() == MAX_LEFT_OUT) {
            leftOut.add(message("further members are left out"));
        }
    }

    /** Returns the errors with which a listing ends. The root has one for each member that is left out. */
    Iterator<String> leftOutOf(TarNode directory) {
        return directory == root ? leftOut.iterator() : Collections.emptyIterator();
    }

    /** Messages are remembered, and a name can be long. */
    private static String message(String text) {
        return "tar: " + (text.length() > MAX_MESSAGE ? text.substring(0, MAX_MESSAGE) + "…" : text);
    }

    /** Makes the directories that are missing. One takes the place of anything else, so no link is ever followed. */
    private TarNode directory(List<String> names, Member member) throws IOException {
        TarNode directory = root;
        for (String name : names) {
            TarNode child = directory.children.get(name);
            if (child == null || child.type() != FileType.DIRECTORY) {
                if (child != null) {
                    context.warn(
                            message("a directory replaces the earlier " + name + " on the way to " + member.path()));
                }
                child = newNode(Member.Attributes.implied(member.attributes().modified()), "", Content.NONE);
                directory.children.put(name, child);
            }
            directory = child;
        }
        return directory;
    }

    private @Nullable TarNode find(List<String> names) {
        TarNode node = root;
        for (int i = 0; node != null && i < names.size(); i++) {
            node = node.children.get(names.get(i));
        }
        return node;
    }

    private static List<String> split(String path) {
        List<String> names = new ArrayList<>(Arrays.asList(path.split("/")));
        names.removeIf(name -> name.isEmpty() || name.equals("."));
        return names;
    }

    /** Only now is it known which names were replaced by later members. */
    private void countLinks() {
        Deque<TarNode> directories = new ArrayDeque<>(List.of(root));
        while (!directories.isEmpty()) {
            TarNode directory = directories.pop();
            directory.links += 2;
            for (TarNode child : directory.children.values()) {
                if (child.type() == FileType.DIRECTORY) {
                    directory.links++;
                    directories.push(child);
                } else {
                    child.links++;
                }
            }
        }
    }

    private TarNode newNode(Member.Attributes attributes, String target, Content content) throws IOException {
        charge(NODE_HEAP_BYTES);
        TarNode node = new TarNode(this, nodes.size(), attributes, target, content);
        nodes.add(node);
        return node;
    }

    private void charge(Member member) throws IOException {
        String path = member.path();
        long bytes = (member.hardLink() ? 100L : 0L)
                + 2L * member.link().length()
                + 16L * (member.content().storedBefore().length - 1);
        bytes += path.length() > 1024 ? 2L * path.length() : path.length() - path.lastIndexOf('/');
        for (Map.Entry<String, byte[]> xattr : member.attributes().xattrs().entrySet()) {
            bytes += 200 + 2L * xattr.getKey().length() + xattr.getValue().length;
        }
        charge(bytes);
    }

    private void charge(long heapBytes) throws UnsupportedFeatureException {
        heapLeft -= heapBytes;
        if (heapLeft < 0) {
            throw new UnsupportedFeatureException(
                    "tar: the list of members does not fit in memory; give Java a larger heap");
        }
    }
}
