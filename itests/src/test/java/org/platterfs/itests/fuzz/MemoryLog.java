package org.platterfs.itests.fuzz;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import org.platterfs.core.overlay.LogStorage;
import org.platterfs.spi.block.BlockDevice;

/** Keeps one commit log in memory. */
final class MemoryLog implements LogStorage {
    /** The latest log, even if it has been deleted. */
    Bytes latest;

    private boolean exists;

    /** A device that grows as it is written. */
    static final class Bytes implements BlockDevice {
        byte[] array;

        Bytes(byte[] array) {
            this.array = array;
        }

        @Override
        public long size() {
            return array.length;
        }

        @Override
        public void read(long offset, ByteBuffer destination) {
            destination.put(array, Math.toIntExact(offset), destination.remaining());
        }

        @Override
        public void write(long offset, ByteBuffer source) {
            array = Arrays.copyOf(array, Math.max(array.length, Math.toIntExact(offset + source.remaining())));
            source.get(array, (int) offset, source.remaining());
        }
    }

    @Override
    public BlockDevice open(Path log) {
        return exists ? latest : null;
    }

    @Override
    public BlockDevice create(Path log, Path image) {
        exists = true;
        latest = new Bytes(new byte[0]);
        return latest;
    }

    @Override
    public void delete(Path log) {
        exists = false;
    }
}
