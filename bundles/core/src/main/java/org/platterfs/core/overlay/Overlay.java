package org.platterfs.core.overlay;

import static java.util.Objects.requireNonNull;
import static org.platterfs.core.overlay.PagePool.PAGE_BYTES;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.core.store.Buffers;
import org.platterfs.core.store.RangeSet;
import org.platterfs.core.store.Store;
import org.platterfs.spi.Run;

/**
 * The changes to a store that are not committed. Reads see them. A page that is here wins over a zeroed range, and that
 * over the base. Fresh writes go straight to the base, unless they are tiny or their page is here already.
 */
public final class Overlay implements Store {
    /** Smaller ranges of zeros are kept as pages, so that the number of ranges stays small. */
    private static final long MIN_ZERO_RANGE_BYTES = 256 * 1024;

    /** A smaller write is a part of a table, whose page will be written again and again. */
    private static final int MIN_DIRECT_BYTES = 512;

    private static final int MAX_RANGES = 50_000;
    private static final int MIN_BULK_BYTES = 32 * 1024;
    private static final int MAX_WITNESSES = 64;
    private static final int SCRATCH_RESIDENT_PAGES = 4096;

    /** Which writes may go to the base at once. */
    public enum Passing {
        /** None: the base is never written. */
        NOTHING,
        /** Those to ranges that were free at the last commit. */
        FRESH,
        /** Those and all large ones, because the base is a new file that nobody can see yet. */
        BULK
    }

    private final Store base;
    private final PagePool pool;
    private final PageMap pages;
    private final RangeSet zeroed = new RangeSet();
    private final RangeSet grownAndUnwritten = new RangeSet();
    private final long[] witnesses = new long[MAX_WITNESSES];
    private Passing passing;
    private long directWrites;
    private long sizeBeforeGrowth = -1;
    private @Nullable Set<Long> captured;

    /** Takes the pages that differ from the base, in order. The arrays are its own only during the call. */
    interface ChangeVisitor {
        void changed(long offset, int length, byte[] before, byte[] after) throws IOException;
    }

    /** Makes an empty overlay. */
    public Overlay(Store base, PagePool pool, Passing passing) {
        this.base = base;
        this.pool = pool;
        this.pages = new PageMap(pool);
        this.passing = passing;
    }

    /** Makes an empty overlay with a pool of its own. */
    public static Overlay scratch(Store base, Passing passing) {
        return new Overlay(base, new PagePool(SCRATCH_RESIDENT_PAGES, null), passing);
    }

    void setPassing(Passing passing) {
        this.passing = passing;
    }

    @Override
    public long size() throws IOException {
        return base.size();
    }

    @Override
    public void read(long offset, ByteBuffer destination) throws IOException {
        long at = offset;
        long end = offset + destination.remaining();
        while (at < end) {
            long page = pages.next(at / PAGE_BYTES, (end - 1) / PAGE_BYTES);
            boolean here = page == at / PAGE_BYTES;
            long stop = here ? (page + 1) * PAGE_BYTES : page == PageMap.NONE ? end : page * PAGE_BYTES;
            ByteBuffer part = Buffers.take(destination, stop - at);
            if (here) {
                pages.read(page, (int) (at % PAGE_BYTES), part);
            } else {
                readBelowPages(at, part);
            }
            at = stop;
        }
    }

    private void readBelowPages(long offset, ByteBuffer part) throws IOException {
        long end = offset + part.remaining();
        if (zeroed.firstIn(offset, end) == null) {
            base.read(offset, part);
            return;
        }
        ByteBuffer whole = part.slice();
        Buffers.fillWithZeros(part);
        for (RangeSet.Range gap : zeroed.gapsIn(offset, end)) {
            base.read(gap.start(), whole.slice((int) (gap.start() - offset), (int) (gap.end() - gap.start())));
        }
    }

    @Override
    public void write(long offset, ByteBuffer source, boolean fresh) throws IOException {
        int length = source.remaining();
        boolean direct =
                passes((fresh && length >= MIN_DIRECT_BYTES) || (passing == Passing.BULK && length >= MIN_BULK_BYTES));
        long at = offset;
        long end = offset + source.remaining();
        while (at < end) {
            long page = direct ? pages.next(at / PAGE_BYTES, (end - 1) / PAGE_BYTES) : at / PAGE_BYTES;
            if (page == at / PAGE_BYTES) {
                writePage(page, (int) (at % PAGE_BYTES), Buffers.take(source, PAGE_BYTES - at % PAGE_BYTES));
                at = (page + 1) * PAGE_BYTES;
            } else {
                long stop = page == PageMap.NONE ? end : page * PAGE_BYTES;
                writeToBase(at, Buffers.take(source, stop - at));
                at = stop;
            }
        }
    }

    private boolean passes(boolean fresh) {
        return fresh && passing != Passing.NOTHING && captured == null && zeroed.count() < MAX_RANGES;
    }

    private void writePage(long page, int skip, ByteBuffer part) throws IOException {
        if (captured != null) {
            captured.add(page);
        }
        if (part.remaining() < PAGE_BYTES && pages.next(page, page) == PageMap.NONE) {
            ByteBuffer old = ByteBuffer.allocate(lengthOf(page));
            readBelowPages(page * PAGE_BYTES, old);
            pages.write(page, 0, old.clear());
        }
        pages.write(page, skip, part);
    }

    private void writeToBase(long offset, ByteBuffer part) throws IOException {
        long end = offset + part.remaining();
        // The first writes keep their place among the witnesses, and the latest ones take turns in the rest.
        int half = MAX_WITNESSES / 2;
        witnesses[(int) (directWrites < half ? directWrites : half + directWrites % half)] = offset;
        directWrites++;
        if (grownAndUnwritten.count() > MAX_RANGES) {
            grownAndUnwritten.clear();
        }
        grownAndUnwritten.remove(offset, end);
        zeroed.remove(offset, end);
        base.write(offset, part, false);
    }

    @Override
    public void zero(long offset, long length, boolean fresh) throws IOException {
        long end = offset + length;
        long last = (end - 1) / PAGE_BYTES;
        for (long page = pages.next(offset / PAGE_BYTES, last);
                page != PageMap.NONE;
                page = pages.next(page + 1, last)) {
            long start = Math.max(offset, page * PAGE_BYTES);
            writePage(page, (int) (start % PAGE_BYTES), Buffers.zeros((int)
                    (Math.min(end, (page + 1) * PAGE_BYTES) - start)));
        }
        for (RangeSet.Range gap : grownAndUnwritten.gapsIn(offset, end)) {
            long bytes = gap.end() - gap.start();
            if (passes(fresh)) {
                zeroInBase(gap);
            } else if (bytes >= MIN_ZERO_RANGE_BYTES && captured == null) {
                zeroed.add(gap.start(), gap.end());
            } else {
                Store.super.zero(gap.start(), bytes, false);
            }
        }
    }

    /** Writes only where the base is not zero already, so that a sparse file stays sparse. */
    private void zeroInBase(RangeSet.Range range) throws IOException {
        ByteBuffer old = ByteBuffer.allocate((int) Math.min(Buffers.ZEROS_BYTES, range.end() - range.start()));
        for (long at = range.start(); at < range.end(); at += old.limit()) {
            base.read(at, old.clear().limit((int) Math.min(old.capacity(), range.end() - at)));
            if (!Buffers.isZero(old, 0, old.limit())) {
                writeToBase(at, Buffers.zeros(old.limit()));
            }
        }
    }

    /** Grows the base at once, since nothing committed lies past its end. */
    @Override
    public void resize(long size) throws IOException {
        long old = base.size();
        if (size == old) {
            return;
        }
        if (passing == Passing.NOTHING || size < old) {
            throw new VfsException(
                    Fault.NO_SPACE, "the device cannot be resized from " + old + " to " + size + " bytes");
        }
        sizeBeforeGrowth = sizeBeforeGrowth < 0 ? old : sizeBeforeGrowth;
        base.resize(size);
        grownAndUnwritten.add(old, size);
    }

    @Override
    public @Nullable Run locate(long offset, long length) throws IOException {
        return touches(offset, length) ? null : base.locate(offset, length);
    }

    @Override
    public long transferTo(long offset, long length, WritableByteChannel target) throws IOException {
        return touches(offset, length) ? 0 : base.transferTo(offset, length, target);
    }

    private boolean touches(long offset, long length) throws IOException {
        return pages.next(offset / PAGE_BYTES, (offset + length - 1) / PAGE_BYTES) != PageMap.NONE
                || zeroed.firstIn(offset, offset + length) != null;
    }

    @Override
    public @Nullable Path hostFile() {
        // A driver that opens the file by its name would miss what is here.
        return pages.isEmpty() && zeroed.count() == 0 ? base.hostFile() : null;
    }

    /** Returns whether anything was written, here or to the base. */
    boolean isChanged() {
        return !pages.isEmpty() || zeroed.count() > 0 || wroteToBase();
    }

    boolean wroteToBase() {
        return directWrites > 0 || sizeBeforeGrowth >= 0;
    }

    /** Returns the offsets of some of the writes that went straight to the base. */
    long[] witnesses() {
        return Arrays.copyOf(witnesses, (int) Math.min(directWrites, MAX_WITNESSES));
    }

    /** Starts to note which pages are written. */
    void startCapture() {
        captured = new TreeSet<>();
    }

    /** Returns what the pages that were written since {@link #startCapture} hold now, by their offsets. */
    SortedMap<Long, byte[]> capturedPages() throws IOException {
        SortedMap<Long, byte[]> copies = new TreeMap<>();
        for (long page : requireNonNull(captured)) {
            copies.put(page * PAGE_BYTES, pageAt(this, page * PAGE_BYTES));
        }
        return copies;
    }

    /** Returns the page of a store that starts at an offset. The last page may be short. */
    static byte[] pageAt(Store store, long offset) throws IOException {
        byte[] bytes = new byte[(int) Math.min(PAGE_BYTES, store.size() - offset)];
        store.read(offset, ByteBuffer.wrap(bytes));
        return bytes;
    }

    void forEachChange(ChangeVisitor visitor) throws IOException {
        byte[] before = new byte[PAGE_BYTES];
        byte[] after = new byte[PAGE_BYTES];
        long size = base.size();
        long page = 0;
        long nextHere = pages.next(0, size / PAGE_BYTES);
        while (true) {
            nextHere = nextHere < page ? pages.next(page, size / PAGE_BYTES) : nextHere;
            RangeSet.Range zeros = zeroed.firstIn(page * PAGE_BYTES, size);
            page = Math.min(nextHere, zeros == null ? PageMap.NONE : zeros.start() / PAGE_BYTES);
            if (page == PageMap.NONE) {
                return;
            }
            long offset = page * PAGE_BYTES;
            int length = lengthOf(page++);
            if (grownAndUnwritten.covers(offset, offset + length)) {
                Arrays.fill(before, (byte) 0);
            } else {
                base.read(offset, ByteBuffer.wrap(before, 0, length));
            }
            read(offset, ByteBuffer.wrap(after, 0, length));
            if (!Arrays.equals(before, 0, length, after, 0, length)) {
                visitor.changed(offset, length, before, after);
            }
        }
    }

    private int lengthOf(long page) throws IOException {
        return (int) Math.min(PAGE_BYTES, base.size() - page * PAGE_BYTES);
    }

    /** Writes the changes to the base with no log, and forgets them. */
    public void apply() throws IOException {
        WriteJoiner joiner = new WriteJoiner();
        forEachChange((offset, length, before, after) -> joiner.write(base, offset, after, length));
        joiner.finish();
        forget();
    }

    /** Takes back the growth of the base, and forgets the changes. */
    void undo() throws IOException {
        long size = sizeBeforeGrowth;
        forget();
        if (size >= 0) {
            base.resize(size);
        }
    }

    void forget() {
        pages.clear();
        zeroed.clear();
        grownAndUnwritten.clear();
        directWrites = 0;
        sizeBeforeGrowth = -1;
        captured = null;
    }

    /** Forgets the changes of an overlay that has {@linkplain #scratch its own pool}, and frees that. */
    public void drop() {
        forget();
        pool.clear();
    }
}
