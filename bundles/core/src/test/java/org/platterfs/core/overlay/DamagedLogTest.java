package org.platterfs.core.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.core.store.SourceStore;
import org.platterfs.spi.block.BlockDevice;

/** Changes a few bytes of a log's body, and seals it again, as whoever crafts one would. */
class DamagedLogTest {
    private static final int ROUNDS = 3000;
    private static final int HEADER_BYTES = 512;
    private static final int IMAGE_BYTES = 5000;

    private static final class Bytes implements BlockDevice, LogStorage {
        byte[] array;

        Bytes(int size) {
            array = new byte[size];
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

        @Override
        public BlockDevice open(Path log) {
            return this;
        }

        @Override
        public BlockDevice create(Path log, Path image) {
            return this;
        }

        @Override
        public void delete(Path log) {}
    }

    @TempDir
    Path folder;

    private static Bytes soundLog() throws IOException {
        int[] zeros = LogRecord.sectorChecksums(new byte[8], 8);
        Bytes log = new Bytes(0);
        CommitLog.write(log, out -> {
            out.visit(new LogRecord.File("", IMAGE_BYTES));
            out.visit(new LogRecord.Witness(100, 8, zeros[0]));
            out.visit(new LogRecord.Write(4090, new byte[] {1, 2, 3, 4, 5, 6, 7, 8}, zeros, zeros));
            out.visit(new LogRecord.Barrier());
            out.visit(new LogRecord.Write(0, new byte[8], zeros, zeros));
        });
        return log;
    }

    /** Returns what the image reads as, or null if the log is refused. */
    private byte[] recover(Bytes log, boolean writable) throws IOException {
        Bytes image = new Bytes(IMAGE_BYTES);
        SourceStore source = new SourceStore();
        source.attach(image);
        Journal journal = new Journal(log, folder.resolve("log"));
        ImageFile file = journal.add("", source);
        try {
            journal.recover(writable, key -> file);
        } catch (VfsException e) {
            assertThat(e.fault()).isEqualTo(Fault.CORRUPT);
            assertThat(image.array).isEqualTo(new byte[IMAGE_BYTES]);
            return null;
        }
        ByteBuffer content = ByteBuffer.allocate(image.array.length);
        file.overlay().read(0, content);
        return content.array();
    }

    @Test
    void itIsRefusedBeforeAnyWriteOrReadsAsItIsApplied() throws IOException {
        assertThat(recover(soundLog(), true)[4097]).isEqualTo((byte) 8);
        Random random = new Random(Long.getLong("platter.seed", 1));
        int refused = 0;
        for (int round = 0; round < ROUNDS; round++) {
            Bytes log = soundLog();
            int length = log.array.length - HEADER_BYTES;
            for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
                log.array[HEADER_BYTES + random.nextInt(length)] =
                        (byte) (random.nextBoolean() ? random.nextInt() : "FWZCB\0".charAt(random.nextInt(6)));
            }
            ByteBuffer.wrap(log.array)
                    .putInt(20, LogRecord.checksum(log.array, HEADER_BYTES, length))
                    .putInt(24, LogRecord.checksum(log.array, 0, 24));
            byte[] applied = recover(log, true);
            assertThat(recover(log, false)).as("round %d", round).isEqualTo(applied);
            refused += applied == null ? 1 : 0;
        }
        assertThat(refused).isBetween(1, ROUNDS - 1);
    }
}
