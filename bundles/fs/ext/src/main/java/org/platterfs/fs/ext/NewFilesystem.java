package org.platterfs.fs.ext;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.FormatRequest;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;

/** Formats a device: lays out empty groups, and then makes the first inodes as it would any others. */
final class NewFilesystem {

    private static final Pattern UUID_TEXT = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

    private final Volume volume;
    private final Geometry geometry;
    private final int[] backups;

    private NewFilesystem(Volume volume) {
        this.volume = volume;
        geometry = volume.geometry;
        backups = IntStream.range(1, geometry.groups())
                .filter(geometry::hasSuperblock)
                .toArray();
    }

    static void write(Device device, FormatRequest request, DriverContext context) throws IOException {
        FormatPlan plan = FormatPlan.choose(request, device.size(), device.sectorSize());
        Superblock superblock = Superblock.create(plan);
        superblock.identify(
                request.label(),
                uuid(request.uuid(), context),
                uuid("", context),
                context.clock().instant());
        Volume volume = new Volume(device, context, superblock);

        Geometry geometry = volume.geometry;
        device.zero(geometry.descriptorOffset(0), geometry.plainDescriptorBlocks() * volume.blockBytes);
        NewGroups.write(volume, plan.groupsPerFlex());

        NewFilesystem created = new NewFilesystem(volume);
        for (int number = 1; number < Inode.FIRST_ORDINARY; number++) {
            if (number != Inode.ROOT) {
                volume.inodeAllocator.reserve(number);
            }
        }
        created.makeDirectories();
        if (volume.has(FeatureFlag.RESIZE_INODE)) {
            created.makeResizeInode();
        }
        if (volume.has(FeatureFlag.HAS_JOURNAL)) {
            Journal.create(volume, plan.journalBlocks());
        } else if (!request.type().equals("ext2")) {
            context.warn(request.type() + ": the filesystem is too small for a journal");
        }
        volume.flush();
        created.writeBackups();
    }

    private void makeDirectories() throws IOException {
        Inode root = volume.inodeAllocator.claim(Inode.ROOT, FileType.DIRECTORY, 0755);
        Directory.initialise(root, Inode.ROOT);
        root.setLinks(2);
        Inode lostAndFound = volume.inodeAllocator.allocate(FileType.DIRECTORY, 0700);
        Directory.initialise(lostAndFound, Inode.ROOT);
        // e2fsck needs room for names here at a time when it cannot trust the bitmaps.
        while (lostAndFound.size() < Math.min(FormatPlan.LOST_AND_FOUND_BYTES, BlockMap.DIRECT * volume.blockBytes)) {
            new DirectoryFile(lostAndFound).append(List.of());
        }
        new Directory(root).add("lost+found".getBytes(US_ASCII), lostAndFound);
        LinkCounts.nameAdded(root, lostAndFound);
    }

    /** The reserved descriptor blocks are this inode's indirect blocks, and their backups are its data. */
    private void makeResizeInode() throws IOException {
        Inode inode = Inode.create(volume, Inode.RESIZE, FileType.FILE, 0600, 0);
        long perBlock = volume.blockBytes / 4;
        ByteBuffer doubleIndirect = LittleEndian.allocate(volume.blockBytes);
        WriteBatch batch = new WriteBatch(volume.device);
        for (int i = 0; i < geometry.reservedDescriptorBlocks(); i++) {
            long index = geometry.plainDescriptorBlocks() + i;
            long block = geometry.superblockOf(0) + 1 + index;
            doubleIndirect.putInt(4 * (int) (index % perBlock), (int) block);
            ByteBuffer copies = LittleEndian.allocate(volume.blockBytes);
            for (int group : backups) {
                copies.putInt((int) (geometry.superblockOf(group) + 1 + index));
            }
            batch.add(block * volume.blockBytes, copies);
        }
        long top = volume.allocator.allocateOne();
        batch.add(top * volume.blockBytes, doubleIndirect);
        batch.finish();
        inode.pointers().putInt(4 * (BlockMap.DIRECT + 1), (int) top);
        inode.chargeClusters(1 + geometry.reservedDescriptorBlocks() * (1L + backups.length));
        inode.setSize((BlockMap.DIRECT + perBlock + perBlock * perBlock) * volume.blockBytes);
        inode.setLinks(1);
    }

    private void writeBackups() throws IOException {
        for (int group : backups) {
            long offset = geometry.superblockOf(group) * volume.blockBytes;
            volume.device.write(
                    offset,
                    ByteBuffer.allocate(volume.blockBytes)
                            .put(0, volume.superblock.backup(group), 0, Superblock.BYTES));
        }
        long tableBytes = geometry.plainDescriptorBlocks() * volume.blockBytes;
        for (long done = 0; done < tableBytes; ) {
            ByteBuffer part = ByteBuffer.allocate((int) Math.min(1 << 20, tableBytes - done));
            volume.device.read(geometry.descriptorOffset(0) + done, part);
            for (int group : backups) {
                volume.device.write((geometry.superblockOf(group) + 1) * volume.blockBytes + done, part.clear());
            }
            done += part.capacity();
        }
    }

    /** Parses a UUID, or makes a random one of version 4 if the text is empty. */
    private static byte[] uuid(String text, DriverContext context) throws VfsException {
        if (text.isEmpty()) {
            byte[] uuid = new byte[16];
            context.random().nextBytes(uuid);
            uuid[6] = (byte) ((uuid[6] & 0x0F) | 0x40);
            uuid[8] = (byte) ((uuid[8] & 0x3F) | 0x80);
            return uuid;
        } else if (!UUID_TEXT.matcher(text).matches()) {
            throw new VfsException(Fault.INVALID, text + " is no UUID like 01234567-89ab-cdef-0123-456789abcdef");
        }
        return HexFormat.of().parseHex(text.replace("-", ""));
    }
}
