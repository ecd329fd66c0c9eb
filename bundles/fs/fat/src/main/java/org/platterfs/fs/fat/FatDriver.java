package org.platterfs.fs.fat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.platterfs.api.ContentSummary;
import org.platterfs.api.CorruptException;
import org.platterfs.api.FormatRequest;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.spi.Device;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.Recognition;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.FilesystemContext;
import org.platterfs.spi.fs.FilesystemDriver;
import org.platterfs.support.dos.Area;
import org.platterfs.support.dos.ClusterHeap;
import org.platterfs.support.dos.DosTime;
import org.platterfs.support.dos.SlotReader;
import org.platterfs.support.dos.VolumeSerial;
import org.platterfs.support.dos.VolumeSize;

/** Reads, writes and makes FAT12, FAT16 and FAT32. */
@Component
public final class FatDriver implements FilesystemDriver {
    private static final int LABEL_SEARCH_BYTES = 64 << 10;

    @Override
    public String name() {
        return "fat";
    }

    @Override
    public Set<String> options() {
        return Set.of(CodePage.OPTION, DosTime.ZONE_OPTION);
    }

    @Override
    public List<String> creates() {
        return List.of("fat12", "fat16", "fat32", "fat", "vfat");
    }

    /** Never more than likely, so that a partition table wins over what is left of a boot sector beside it. */
    @Override
    public @Nullable Recognition probe(Device device) throws IOException {
        if (device.size() < BootSector.BYTES) {
            return null;
        }
        ByteBuffer sector = device.read(0, BootSector.BYTES);
        if (!BootSector.isPlausible(sector)) {
            return null;
        }
        BootSector boot;
        try {
            boot = BootSector.parse(sector);
        } catch (CorruptException reportedByOpen) {
            return Recognition.of(Recognition.Confidence.WEAK, name());
        }
        String serial = boot.extendedAt() == 0
                ? ""
                : VolumeSerial.format(sector.getInt(boot.extendedAt() + BootSector.BS_VOL_ID));
        String label = label(device, boot, sector);
        return new Recognition(
                Recognition.Confidence.LIKELY,
                boot.type().typeName(),
                label.equals(FatFormatter.NO_LABEL) ? "" : label,
                serial);
    }

    @Override
    public Filesystem open(Device device, FilesystemContext context) throws IOException {
        BootSector boot = BootSector.parse(device.read(0, BootSector.BYTES));
        if (boot.version() != 0) {
            throw new UnsupportedFeatureException(
                    "FAT32: version " + (boot.version() >> 8) + "." + (boot.version() & 0xFF));
        }
        return new FatFilesystem(device, boot, context);
    }

    @Override
    public void format(Device device, FormatRequest request, DriverContext context) throws IOException {
        FatFormatter.format(device, request, context);
    }

    @Override
    public long sizeFor(FormatRequest request) throws IOException {
        ContentSummary content = request.content();
        return VolumeSize.search(request, Geometry.MAX_SECTORS * BootSector.BYTES, bytes -> {
            Geometry plan = Geometry.plan(request, bytes, BootSector.BYTES);
            return plan != null
                    && plan.clusters()
                            >= VolumeSize.clustersFor(content, Geometry.slotsFor(content), plan.clusterBytes());
        });
    }

    /** Windows sets and removes only the label in the root directory. The boot sector's counts if that is too long to search. */
    private static String label(Device device, BootSector boot, ByteBuffer sector) throws IOException {
        boolean wide = boot.type() == FatType.FAT32;
        long start = wide
                ? boot.dataStart() + (boot.rootCluster() - ClusterHeap.FIRST) * boot.clusterBytes()
                : boot.rootStart();
        long bytes = Math.min(wide ? boot.clusterBytes() : boot.rootBytes(), LABEL_SEARCH_BYTES);
        if (start + bytes <= device.size()) {
            String label = new FatEntries(boot.type(), CodePage.standard(), ZoneOffset.UTC)
                    .label(Area.fixed(device, start, bytes));
            if (label != null) {
                return label;
            } else if (device.read(start + bytes - SlotReader.SLOT_BYTES, 1).get(0) == 0) {
                return "";
            }
        }
        if (boot.extendedAt() == 0 || sector.get(boot.extendedAt() + BootSector.BS_BOOT_SIG) != BootSector.HAS_LABEL) {
            return "";
        }
        byte[] field = new byte[ShortName.BYTES];
        sector.get(boot.extendedAt() + BootSector.BS_VOL_LAB, field);
        return new ShortName(field, 0).asLabel(CodePage.standard());
    }
}
