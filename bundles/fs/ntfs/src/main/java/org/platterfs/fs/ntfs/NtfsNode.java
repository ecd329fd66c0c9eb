package org.platterfs.fs.ntfs;

import java.io.IOException;
import java.nio.file.NotLinkException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.FileType;
import org.platterfs.api.Names;
import org.platterfs.api.Stat;
import org.platterfs.spi.Mapping;
import org.platterfs.spi.Run;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.MappedFile;
import org.platterfs.spi.fs.NodeKey;

/** A file of any type. Its key is its MFT reference. */
final class NtfsNode implements MappedFile, DirectoryNode {
    private final NtfsFilesystem volume;
    private final MftFile file;
    private final StandardInformation information;
    private final @Nullable ReparsePoint reparsePoint;
    private final @Nullable SpecialFile special;
    private volatile @Nullable Mapping content;
    private volatile @Nullable DirectoryIndex index;
    private volatile @Nullable NamedStreams streams;

    NtfsNode(NtfsFilesystem volume, long reference) throws IOException {
        this.volume = volume;
        file = volume.mft.file(reference);
        information = StandardInformation.of(file);
        reparsePoint = ReparsePoint.of(volume, file);
        if (reparsePoint != null) {
            special = reparsePoint.special(file);
        } else {
            special =
                    information.has(StandardInformation.SYSTEM) && !file.base().isDirectory()
                            ? SpecialFile.ofInterix(volume, file)
                            : null;
        }
    }

    @Override
    public NodeKey key() {
        return NodeKey.of(file.base().reference());
    }

    @Override
    public FileType type() {
        if (special != null) {
            return special.type();
        }
        return file.base().isDirectory() ? FileType.DIRECTORY : FileType.FILE;
    }

    @Override
    public Stat stat() throws IOException {
        Stat.Builder stat = Stat.of(type(), file.base().number())
                .links(file.links())
                .created(information.created())
                .modified(information.modified())
                .changed(information.changed())
                .accessed(information.accessed());
        if (special != null) {
            stat.size(Names.encode(special.target()).length).device(special.major(), special.minor());
        } else if (type() == FileType.FILE) {
            Attribute stored = file.find(Attribute.DATA, isWof() ? WofContent.STREAM : "");
            stat.size(size())
                    .allocatedBytes(stored == null ? 0 : stored.bytesOnDisk())
                    .mode(information.has(StandardInformation.READ_ONLY) ? 0444 : 0644);
        }
        return stat.build();
    }

    @Override
    public String readLink() throws IOException {
        if (special == null || special.type() != FileType.SYMLINK) {
            throw new NotLinkException(null);
        }
        return special.target();
    }

    @Override
    public long size() throws IOException {
        Attribute data = file.find(Attribute.DATA, "");
        if (data != null) {
            return data.size();
        }
        // Metadata files such as $ObjId hold indexes alone, and $UsnJrnl holds named streams alone.
        boolean indexed = file.attributes().stream().anyMatch(attribute -> attribute.type() == Attribute.INDEX_ROOT);
        boolean streamed =
                information.has(StandardInformation.SYSTEM) && !listXattrs().isEmpty();
        if (!indexed && !streamed) {
            throw file.damaged("it has no data attribute");
        }
        return 0;
    }

    @Override
    public Run map(long offset, long wanted) throws IOException {
        Mapping known = content;
        if (known == null) {
            known = openContent();
            content = known;
        }
        return known.map(offset, wanted);
    }

    private Mapping openContent() throws IOException {
        if (reparsePoint != null) {
            if (isWof()) {
                return new WofContent(volume, file, reparsePoint.data());
            }
            reparsePoint.requireLocalContent(information);
        }
        return new AttributeValue(volume.mft, file, file.require(Attribute.DATA, ""));
    }

    private boolean isWof() {
        return reparsePoint != null && reparsePoint.tag() == ReparsePoint.WOF;
    }

    @Override
    public @Nullable NtfsNode lookup(String name) throws IOException {
        String units = Names.toUtf16(name);
        IndexNode.Entry entry = units == null ? null : index().find(units);
        return entry == null ? null : new NtfsNode(volume, entry.reference());
    }

    @Override
    public DirectoryCursor list() throws IOException {
        return index().list();
    }

    private DirectoryIndex index() throws IOException {
        DirectoryIndex known = index;
        if (known == null) {
            known = new DirectoryIndex(volume, file);
            index = known;
        }
        return known;
    }

    @Override
    public List<String> listXattrs() {
        return streams().names();
    }

    @Override
    public byte @Nullable [] getXattr(String name) throws IOException {
        return streams().read(name);
    }

    private NamedStreams streams() {
        NamedStreams known = streams;
        if (known == null) {
            known = new NamedStreams(volume, file, isWof());
            streams = known;
        }
        return known;
    }
}
