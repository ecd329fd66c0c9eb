package org.platterfs.examples.cpio;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Space;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.FilesystemContext;

/** An open archive. It has no index, so opening reads every header and builds the tree in memory. */
final class Archive implements Filesystem {
    /** What a name takes on the heap, besides its characters. */
    private static final int NAME_BYTES = 400;

    private final Device device;
    private final Member root;
    private long members;
    private long characters;

    Archive(Device device, FilesystemContext context) throws IOException {
        this.device = device;
        this.root = new Member(device, ++members, FileType.DIRECTORY);
        Map<String, Member> linked = new HashMap<>();
        Header header = Header.read(device, 0);
        while (!header.name().equals("TRAILER!!!")) {
            add(header, linked);
            characters += header.name().length();
            if (members * NAME_BYTES + 4 * characters > Runtime.getRuntime().maxMemory() / 2) {
                throw new UnsupportedFeatureException(
                        "cpio: the list of members does not fit in memory; give Java a larger heap");
            }
            header = Header.read(device, header.next());
        }
        // Padding fills the last block. An initramfs can go on with a second archive, often a compressed one.
        if (device.size() - header.next() > 5120) {
            context.warn("only the first archive is read, and more data follows at byte " + header.next());
        }
    }

    private void add(Header header, Map<String, Member> linked) throws CorruptException {
        Member directory = root;
        List<String> names = Arrays.stream(header.name().split("/"))
                .filter(name -> !name.isEmpty() && !name.equals("."))
                .toList();
        for (String name : names.subList(0, Math.max(0, names.size() - 1))) {
            directory = directory.entries.computeIfAbsent(
                    name, unused -> new Member(device, ++members, FileType.DIRECTORY));
            if (directory.type() != FileType.DIRECTORY) {
                throw new CorruptException("cpio: " + header.name() + " lies below something that is no directory");
            }
        }
        Member known = names.isEmpty() ? root : directory.entries.get(names.get(names.size() - 1));
        if (known != null && known.type() == FileType.DIRECTORY && header.type() == FileType.DIRECTORY) {
            known.describe(header);
        } else if (!names.isEmpty()) {
            boolean hasTwins = header.type() == FileType.FILE && header.links() > 1;
            Function<String, Member> fresh = unused -> new Member(device, ++members, header.type());
            Member member = hasTwins ? linked.computeIfAbsent(header.identity(), fresh) : fresh.apply("");
            member.describe(header);
            directory.entries.put(names.get(names.size() - 1), member);
        }
    }

    @Override
    public DirectoryNode root() {
        return root;
    }

    @Override
    public Set<Feature> features() {
        return Set.of(Feature.MODES, Feature.OWNERS, Feature.SYMLINKS, Feature.HARD_LINKS, Feature.SPECIAL_FILES);
    }

    @Override
    public Space space() {
        return Space.of(512, device.size(), 0);
    }
}
