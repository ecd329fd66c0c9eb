package org.platterfs.fs.udf;

import static org.platterfs.support.unix.Fields.u16;
import static org.platterfs.support.unix.Fields.u32;
import static org.platterfs.support.unix.Fields.u8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.Mapping;
import org.platterfs.spi.block.Slice;
import org.platterfs.support.unix.Fields;

/** The logical volume's partitions, each as a mapping from its logical bytes to the device. */
final class Partitions {
    private static final int TYPE_1_NUMBER = 4;
    private static final int TYPE_2_IDENTIFIER = 5;
    private static final int TYPE_2_NUMBER = 38;
    private static final int TYPE_2_BYTES = 64;
    private static final int METADATA_FILE = 40;
    private static final int METADATA_MIRROR_FILE = 44;

    /** Each kind but the plain one keeps a table in memory. A volume has one, or a metadata partition in a sparable one. */
    private static final int MAX_TYPE_2_MAPS = 2;

    private static final String PLAIN = "";
    private static final String SPARABLE = "*UDF Sparable Partition";
    private static final String VIRTUAL = "*UDF Virtual Partition";
    private static final String METADATA = "*UDF Metadata Partition";

    final DriverContext context;
    final int blockBytes;

    private final Map<Integer, Mapping> byReference = new HashMap<>();
    private boolean virtual;

    Partitions(LogicalVolume volume, DriverContext context) throws IOException {
        this.context = context;
        blockBytes = volume.blockBytes;
        List<ByteBuffer> maps = volume.partitionMaps();
        if (maps.stream().filter(map -> map.get(0) == 2).count() > MAX_TYPE_2_MAPS) {
            throw new UnsupportedFeatureException("UDF: more than two sparable, virtual or metadata partitions");
        }
        // The other two kinds lie inside a plain or sparable partition with the same number.
        Map<Integer, Integer> references = new HashMap<>();
        for (int reference = 0; reference < maps.size(); reference++) {
            ByteBuffer map = maps.get(reference);
            if (kind(map).equals(PLAIN) || kind(map).equals(SPARABLE)) {
                Slice room = volume.partition(number(map));
                byReference.put(
                        reference, kind(map).equals(PLAIN) ? room : new SparablePartition(room, blockBytes, map));
                references.put(number(map), reference);
            }
        }
        for (int reference = 0; reference < maps.size(); reference++) {
            ByteBuffer map = maps.get(reference);
            if (!byReference.containsKey(reference)) {
                byReference.put(reference, inner(volume, map, references.getOrDefault(number(map), -1)));
            }
        }
    }

    private static String kind(ByteBuffer map) throws UnsupportedFeatureException {
        if (map.get(0) == 1) {
            return PLAIN;
        } else if (map.get(0) != 2 || map.limit() != TYPE_2_BYTES) {
            throw new UnsupportedFeatureException("UDF: a partition map of type " + u8(map, 0));
        }
        return Fields.text(map, TYPE_2_IDENTIFIER, 23);
    }

    private static int number(ByteBuffer map) {
        return u16(map, map.get(0) == 1 ? TYPE_1_NUMBER : TYPE_2_NUMBER);
    }

    private Mapping inner(LogicalVolume volume, ByteBuffer map, int outer) throws IOException {
        if (kind(map).equals(VIRTUAL)) {
            virtual = true;
            return VirtualPartition.find(this, outer, volume.partition(number(map)));
        } else if (!kind(map).equals(METADATA)) {
            throw new UnsupportedFeatureException("UDF: a partition of the kind \"" + kind(map) + "\"");
        }
        try {
            return metadataFile(new Address(outer, u32(map, METADATA_FILE)), FileEntry.METADATA_FILE);
        } catch (CorruptException e) {
            Mapping mirror =
                    metadataFile(new Address(outer, u32(map, METADATA_MIRROR_FILE)), FileEntry.METADATA_MIRROR_FILE);
            context.warn(VfsException.reason(e) + "; the metadata file's mirror is read instead");
            return mirror;
        }
    }

    /** A metadata partition is the content of a file (UDF 2.2.13). */
    private Mapping metadataFile(Address address, int fileType) throws IOException {
        FileEntry entry = FileEntry.read(this, address);
        if (entry.fileType() != fileType) {
            throw entry.damaged("its file type is " + entry.fileType() + ", should be " + fileType);
        }
        return entry.content(this);
    }

    /** Returns whether it is a disc that is written once, whose integrity descriptor stays open. */
    boolean hasVirtual() {
        return virtual;
    }

    Mapping get(int reference) throws CorruptException {
        Mapping partition = byReference.get(reference);
        if (partition == null) {
            throw new CorruptException("UDF: there is no partition with reference " + reference);
        }
        return partition;
    }

    ByteBuffer read(Address address) throws IOException {
        Mapping partition = get(address.partition());
        CorruptException.requireRange(
                "UDF: the block of a descriptor", address.block(), 0, partition.size() / blockBytes - 1);
        return context.read(partition, address.block() * blockBytes, blockBytes);
    }
}
