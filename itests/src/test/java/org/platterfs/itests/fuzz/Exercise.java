package org.platterfs.itests.fuzz;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.DeviceInfo;
import org.platterfs.api.Extent;
import org.platterfs.api.FileType;
import org.platterfs.api.Listing;
import org.platterfs.api.MountOptions;
import org.platterfs.api.NewNode;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Session;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsPath;

/** What a user does with an image, in a bounded number of calls: list, stat, read, and perhaps change a little. */
final class Exercise {
    private static final int MAX_VOLUMES = 8;
    private static final int MAX_FILES = 120;
    private static final int MAX_ENTRIES = 3000;
    private static final int MAX_LISTING_ERRORS = 3;
    private static final int SAMPLE_BYTES = 5000;

    private final Session session;
    private final Outcome outcome;
    private final boolean writing;
    private final Deque<VfsPath> waiting = new ArrayDeque<>();
    private final List<VfsPath> files = new ArrayList<>();
    private final List<VfsPath> directories = new ArrayList<>();
    private final ByteBuffer buffer = ByteBuffer.allocate(SAMPLE_BYTES);
    private int volumes;

    Exercise(Session session, Outcome outcome, boolean writing) {
        this.session = session;
        this.outcome = outcome;
        this.writing = writing;
    }

    void image(String source) throws IOException {
        device(source, session.devices(source));
    }

    private void device(String source, DeviceInfo device) {
        String name = device.volume().isEmpty() ? source : source + ":" + device.volume();
        if (device.filesystem() != null) {
            outcome.attempt(() -> tree(session.open(name, MountOptions.DEFAULT)));
        } else if (device.children().isEmpty()
                && (device.layer() != null || !device.name().equals(source))) {
            outcome.attempt(() -> volume(name));
        }
        for (DeviceInfo child : device.children()) {
            if (volumes++ < MAX_VOLUMES) {
                device(source, child);
            }
        }
    }

    private void volume(String name) throws IOException {
        try (OpenFile disk = session.openVolume(name, false)) {
            sample(disk);
        }
        if (writing) {
            try (OpenFile disk = session.openVolume(name, true)) {
                for (long at : new long[] {100, disk.size() / 3, Math.max(0, disk.size() - SAMPLE_BYTES)}) {
                    outcome.attempt(() -> disk.write(filled(), at));
                }
                disk.sync();
                sample(disk);
            }
        }
    }

    /** Visits a filesystem, and goes on after each error. */
    void tree(VfsPath root) {
        outcome.attempt(() -> root.volume().space());
        waiting.add(root);
        for (int visited = 0; visited < MAX_FILES && !waiting.isEmpty(); visited++) {
            VfsPath path = waiting.pop();
            outcome.attempt(() -> visit(path));
        }
        if (writing && !directories.isEmpty()) {
            change(root);
        }
    }

    private void visit(VfsPath path) throws IOException {
        Stat stat = path.stat(NOFOLLOW_LINKS);
        // Every front end turns the times into numbers or dates.
        var unused = stat.modified().atOffset(ZoneOffset.UTC);
        outcome.attempt(() -> {
            for (String name : path.listXattrs(NOFOLLOW_LINKS).stream().limit(8).toList()) {
                path.getXattr(name, NOFOLLOW_LINKS);
            }
        });
        if (stat.isDirectory()) {
            directories.add(path);
            outcome.attempt(() -> path.child("absent").statIfExists());
            list(path);
            return;
        }
        files.add(path);
        if (stat.type() == FileType.SYMLINK) {
            path.readLink();
        } else if (stat.type() == FileType.FILE) {
            try (OpenFile file = path.open()) {
                sample(file);
            }
        }
    }

    /** Of a crowded directory only some entries are visited, half of them by name. */
    private void list(VfsPath directory) throws IOException {
        try (Listing listing = directory.list()) {
            List<Listing.Entry> entries = new ArrayList<>();
            for (int errors = 0; errors < MAX_LISTING_ERRORS; errors++) {
                if (outcome.attempt(() -> drain(listing, entries))) {
                    break;
                }
            }
            int step = entries.size() <= 24 ? 1 : entries.size() / 6;
            for (int i = 0; i < entries.size(); i += step) {
                Listing.Entry entry = entries.get(i);
                waiting.add(i / step % 2 == 0 ? directory.child(entry.name()) : entry.path());
            }
        }
    }

    private static void drain(Listing listing, List<Listing.Entry> entries) throws IOException {
        for (Listing.Entry entry = listing.next();
                entry != null && entries.size() < MAX_ENTRIES;
                entry = listing.next()) {
            entries.add(entry);
        }
    }

    /** Reads the start, the middle and the end, and where the first few runs begin. */
    void sample(OpenFile file) throws IOException {
        long size = file.size();
        if (size < 0) {
            throw new AssertionError("the size is negative");
        }
        outcome.attempt(() -> file.read(buffer.clear(), 0));
        if (size > SAMPLE_BYTES) {
            outcome.attempt(() -> file.read(buffer.clear(), size / 2));
            outcome.attempt(() -> file.read(buffer.clear(), size - SAMPLE_BYTES));
            long at = 0;
            for (int runs = 0; runs < 6 && at < size; runs++) {
                Extent extent = file.extentAt(at);
                file.read(buffer.clear().limit(1), at);
                at = extent == null ? size : extent.position() + extent.length();
            }
        }
    }

    private void change(VfsPath root) {
        for (VfsPath directory : some(directories, 4)) {
            outcome.attempt(() -> write(directory.child("a new file with a long name"), 0));
        }
        VfsPath made = root.child("made");
        outcome.attempt(() -> made.create(NewNode.directory(0755)));
        int turn = 0;
        for (VfsPath file : some(files, 12)) {
            int choice = turn++;
            outcome.attempt(() -> {
                switch (choice % 4) {
                    case 0 -> file.delete();
                    case 1 -> write(file, file.stat(NOFOLLOW_LINKS).size() / 2);
                    case 2 -> file.renameTo(made.child("moved"), true);
                    default -> {
                        file.setAttributes(AttributeChange.NONE.withModified(Instant.EPOCH), NOFOLLOW_LINKS);
                        file.setXattr("user.new", new byte[200], NOFOLLOW_LINKS);
                    }
                }
            });
        }
        VfsPath last = directories.get(directories.size() - 1);
        outcome.attempt(() -> last.renameTo(made.child("directory"), false));
        outcome.attempt(() -> made.child("directory").delete());
        outcome.attempt(session::commit);
    }

    private void write(VfsPath path, long position) throws IOException {
        try (OpenFile file = path.open(CREATE, WRITE, NOFOLLOW_LINKS)) {
            // A format without holes would have to fill all that a damaged size claims.
            long at = Math.min(position, 1 << 20);
            file.write(filled(), at);
            file.setSize(at + 100);
        }
    }

    private ByteBuffer filled() {
        Arrays.fill(buffer.array(), (byte) 'x');
        return buffer.clear();
    }

    private static List<VfsPath> some(List<VfsPath> paths, int count) {
        int taken = Math.min(count, paths.size());
        return IntStream.range(0, taken)
                .mapToObj(i -> paths.get(i * paths.size() / taken))
                .toList();
    }
}
