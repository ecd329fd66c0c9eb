package org.platterfs.fs.udf;

import static org.platterfs.support.unix.Fields.u32;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.platterfs.api.CorruptException;

/** The file set descriptor that prevails in the sequence (ECMA-167 4/8.3.1 and 4/14.1). */
record FileSet(long number, long version, Address root) {
    private static final int FILE_SET_NUMBER = 40;
    private static final int DESCRIPTOR_NUMBER = 44;
    private static final int ROOT_DIRECTORY_ICB = 400;
    private static final int NEXT_EXTENT = 448;
    private static final int MAX_DESCRIPTORS = 4096;

    /** On media that are written once, a later descriptor replaces an earlier one, and the last file set is the default. */
    static FileSet read(LogicalVolume volume, Partitions partitions) throws IOException {
        Address address = volume.fileSet();
        long bytesLeft = volume.fileSetBytes();
        ByteBuffer bytes = partitions.read(address);
        FileSet prevailing = parse(bytes, address);
        for (int count = 0; count < MAX_DESCRIPTORS; count++) {
            if (bytes.getInt(NEXT_EXTENT) != 0) {
                address = Address.inLongDescriptor(bytes, NEXT_EXTENT);
                bytesLeft = u32(bytes, NEXT_EXTENT);
            } else if (bytesLeft > partitions.blockBytes) {
                address = new Address(address.partition(), address.block() + 1);
                bytesLeft -= partitions.blockBytes;
            } else {
                return prevailing;
            }
            bytes = partitions.read(address);
            if (Tag.identifier(bytes) != Tag.FILE_SET) {
                return prevailing;
            }
            FileSet next = parse(bytes, address);
            if (next.number > prevailing.number
                    || (next.number == prevailing.number && next.version > prevailing.version)) {
                prevailing = next;
            }
        }
        throw new CorruptException("UDF: the file set descriptors do not end");
    }

    private static FileSet parse(ByteBuffer bytes, Address address) throws CorruptException {
        Tag.require(bytes, Tag.FILE_SET, address.block(), "the file set descriptor");
        return new FileSet(
                u32(bytes, FILE_SET_NUMBER),
                u32(bytes, DESCRIPTOR_NUMBER),
                Address.inLongDescriptor(bytes, ROOT_DIRECTORY_ICB));
    }
}
