package org.platterfs.block.ubi;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Checksum;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.support.unix.Flash;

/** Which physical block holds each logical one, from a scan of every block's headers. */
final class EraseBlocks {
    static final int LAYOUT_VOLUME = 0x7FFFEFFF;

    private static final int COMPAT_REJECT = 5;
    private static final int MAX_BLOCKS = 1 << 20;

    final Device device;
    final Geometry geometry;

    private final Map<Address, VolumeHeader> current = new HashMap<>();
    private final Map<Integer, VolumeHeader> lastOfVolume = new HashMap<>();
    private @Nullable String loss;

    private record Address(int volume, long number) {}

    EraseBlocks(Device device, Geometry geometry, DriverContext context) throws IOException {
        this.device = device;
        this.geometry = geometry;
        if (device.size() / geometry.blockBytes() > MAX_BLOCKS) {
            throw new UnsupportedFeatureException("UBI: more than 1,048,576 erase blocks");
        }
        for (long at = 0; at < device.size(); at += geometry.blockBytes()) {
            scan(at);
        }
        if (loss != null) {
            context.warn("UBI: " + loss);
        }
    }

    private void scan(long at) throws IOException {
        EraseHeader erase = EraseHeader.read(device, at);
        if (erase != null) {
            requireSameImage(erase, at);
            if (at + geometry.blockBytes() > device.size()) {
                loss = "the image is truncated: it ends within an erase block";
            }
        }
        if (at + geometry.dataOffset() > device.size()) {
            return;
        }
        ByteBuffer bytes = EraseHeader.readBytes(device, at + geometry.volumeHeaderOffset());
        if (EraseHeader.isSound(bytes, VolumeHeader.MAGIC)) {
            add(VolumeHeader.parse(bytes, at + geometry.dataOffset()));
        } else if (erase != null && !Flash.isErased(bytes, 0, EraseHeader.BYTES) && hasData(at)) {
            // A header that a power cut tore has no data behind it.
            loss = String.format(
                    Locale.ROOT, "the erase block at byte %,d holds data, but its volume header is damaged", at);
        }
    }

    private void requireSameImage(EraseHeader erase, long at) throws CorruptException {
        int sequence = erase.imageSequence();
        if (erase.dataOffset() != geometry.dataOffset()
                || (sequence != 0 && geometry.imageSequence() != 0 && sequence != geometry.imageSequence())) {
            throw new CorruptException(String.format(
                    Locale.ROOT,
                    "UBI: the erase block at byte %,d belongs to another image: its sequence number is 0x%X, should be 0x%X",
                    at,
                    sequence,
                    geometry.imageSequence()));
        }
    }

    private boolean hasData(long at) throws IOException {
        long start = at + geometry.dataOffset();
        int length = (int) Math.min(geometry.dataBytes(), device.size() - start);
        return !Flash.isErased(read(start, length), 0, length);
    }

    private void add(VolumeHeader header) throws IOException {
        if (header.volume() > LAYOUT_VOLUME && header.compatibility() == COMPAT_REJECT) {
            throw new UnsupportedFeatureException("UBI: internal volume " + header.volume());
        } else if (header.volume() != LAYOUT_VOLUME
                && Integer.compareUnsigned(header.volume(), VolumeRecord.MAX_VOLUMES) >= 0) {
            // The volume table cannot name it, and the other internal volumes may be passed over.
            return;
        }
        Address address = new Address(header.volume(), header.number());
        VolumeHeader rival = current.get(address);
        VolumeHeader winner = rival == null ? header : choose(header, rival);
        current.put(address, winner);
        lastOfVolume.merge(header.volume(), winner, (last, next) -> next.number() >= last.number() ? next : last);
    }

    /** The newer block wins, unless it is a copy that was not finished. */
    private VolumeHeader choose(VolumeHeader one, VolumeHeader other) throws IOException {
        if (one.sequence() == other.sequence()) {
            throw new CorruptException(
                    "UBI: two erase blocks of the same age claim block " + one.number() + " of volume " + one.volume());
        }
        boolean oneIsNewer = Long.compareUnsigned(one.sequence(), other.sequence()) > 0;
        VolumeHeader newer = oneIsNewer ? one : other;
        VolumeHeader older = oneIsNewer ? other : one;
        return !newer.copy() || matchesChecksum(newer) ? newer : older;
    }

    boolean matchesChecksum(VolumeHeader header) throws IOException {
        int length = (int) header.dataBytes();
        return header.dataBytes() <= geometry.dataBytes()
                && Checksum.matches(header.dataCrc(), Flash.crcFromOnes(read(header.dataStart(), length), 0, length));
    }

    ByteBuffer read(long start, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        device.read(start, bytes);
        return bytes.rewind().order(ByteOrder.BIG_ENDIAN);
    }

    @Nullable
    VolumeHeader find(int volume, long number) {
        return current.get(new Address(volume, number));
    }

    @Nullable
    VolumeHeader last(int volume) {
        return lastOfVolume.get(volume);
    }

    /** Returns why a block that is not mapped may be lost rather than erased, or null. */
    @Nullable
    String loss() {
        return loss;
    }
}
