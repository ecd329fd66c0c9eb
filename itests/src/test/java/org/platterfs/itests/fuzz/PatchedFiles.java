package org.platterfs.itests.fuzz;

import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.NoSuchFileException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.block.BlockDevice;
import org.platterfs.spi.block.SourceDriver;

/** Serves the fixtures as {@code fuzz://fixtures/NAME}. What is changed in them stays in memory, for one input. */
final class PatchedFiles implements SourceDriver {
    static final String URL = "fuzz://fixtures/";
    static final int PAGE_BYTES = 4096;
    private static final int MAX_CHANGED_PAGES = 8192;

    private final Map<String, ByteBuffer> originals;
    private final Consumer<Page> reads;
    private final Map<String, File> files = new ConcurrentSkipListMap<>();

    record Page(String file, long number) {
        long offset() {
            return number * PAGE_BYTES;
        }
    }

    PatchedFiles(Map<String, ByteBuffer> originals, Consumer<Page> reads) {
        this.originals = originals;
        this.reads = reads;
    }

    @Override
    public String name() {
        return "fuzz";
    }

    @Override
    public Set<String> schemes() {
        return Set.of("fuzz");
    }

    @Override
    public BlockDevice open(URI location, DriverContext context) throws IOException {
        String name = location.getPath().replaceFirst("/", "");
        if (!originals.containsKey(name)) {
            throw new NoSuchFileException(name);
        }
        return file(name);
    }

    File file(String name) {
        return files.computeIfAbsent(name, File::new);
    }

    Map<String, File> touched() {
        return new TreeMap<>(files);
    }

    final class File implements BlockDevice {
        private static final byte[] ZEROS = new byte[PAGE_BYTES];

        final Map<Long, byte[]> changed = new ConcurrentHashMap<>();
        private final String name;
        private final ByteBuffer original;
        private long size;

        private File(String name) {
            this.name = name;
            original = originals.get(name).duplicate();
            size = original.limit();
        }

        /** Returns a page's bytes, to be changed in place. */
        byte[] page(long number) {
            return changed.computeIfAbsent(number, this::originalPage);
        }

        byte[] originalPage(long number) {
            ByteBuffer page = ByteBuffer.allocate(PAGE_BYTES);
            readOriginal(number * PAGE_BYTES, PAGE_BYTES, page);
            return page.array();
        }

        private void readOriginal(long offset, int length, ByteBuffer destination) {
            int from = (int) Math.min(offset, original.limit());
            int held = Math.min(length, original.limit() - from);
            destination.put(original.slice(from, held)).put(ZEROS, 0, length - held);
        }

        @Override
        public long size() {
            return size;
        }

        @Override
        public void read(long offset, ByteBuffer destination) {
            for (long at = offset; destination.hasRemaining(); at += PAGE_BYTES - at % PAGE_BYTES) {
                int skip = (int) (at % PAGE_BYTES);
                int length = Math.min(destination.remaining(), PAGE_BYTES - skip);
                reads.accept(new Page(name, at / PAGE_BYTES));
                byte[] page = changed.get(at / PAGE_BYTES);
                if (page == null) {
                    readOriginal(at, length, destination);
                } else {
                    destination.put(page, skip, length);
                }
            }
        }

        @Override
        public void write(long offset, ByteBuffer source) throws VfsException {
            for (long at = offset; source.hasRemaining(); at += PAGE_BYTES - at % PAGE_BYTES) {
                if (changed.size() > MAX_CHANGED_PAGES) {
                    throw new VfsException(Fault.NO_SPACE);
                }
                int skip = (int) (at % PAGE_BYTES);
                source.get(page(at / PAGE_BYTES), skip, Math.min(source.remaining(), PAGE_BYTES - skip));
            }
        }

        @Override
        public boolean isResizable() {
            return true;
        }

        @Override
        public void resize(long bytes) {
            size = bytes;
            original.limit((int) Math.min(original.limit(), bytes));
        }

        @Override
        public boolean isPersistent() {
            return false;
        }
    }
}
