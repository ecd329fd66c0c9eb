package org.platterfs.support.conformance;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Fault;
import org.platterfs.api.Feature;
import org.platterfs.api.NewNode;
import org.platterfs.api.OpenFile;
import org.platterfs.api.VfsException;
import org.platterfs.api.VfsPath;

/**
 * Runs seeded random operations on a filesystem and on a model of it, and fails at the first result or error that
 * differs. An operation that the subject has no room for is left out on the model.
 */
public final class ModelTest {
    private static final List<String> NAMES =
            List.of("a", "b", "c.txt", "D", "Long Name With Spaces.data", "é-ü", "n".repeat(90), "z.9");
    private static final int MAX_OPEN_FILES = 6;
    private static final int MAX_FILE_BYTES = 600_000;
    private static final int MAX_KNOWN_PATHS = 150;

    private final Random random;
    private final Set<Feature> features;
    private final List<Pair> open = new ArrayList<>();
    private final List<String> known = new ArrayList<>();
    private final Deque<String> recent = new ArrayDeque<>();
    private final Map<String, Long> outcomes = new TreeMap<>();
    private VfsPath subject;
    private VfsPath model;

    private record Pair(OpenFile subject, OpenFile model) {}

    private interface Operation<T> {
        @Nullable
        Object on(T target) throws IOException;
    }

    private interface Change<T> {
        void on(T target) throws IOException;
    }

    /**
     * Starts on two directories with the same content.
     *
     * @param features what to use and compare, beyond files and directories
     */
    public ModelTest(VfsPath subject, VfsPath model, Set<Feature> features, long seed) {
        this.subject = subject;
        this.model = model;
        this.features = features;
        this.random = new Random(seed);
    }

    /** Closes the open files, as before an unmount or a rollback. */
    public void closeFiles() throws IOException {
        while (!open.isEmpty()) {
            close(open.get(0));
        }
    }

    /** Goes on with the same directories after they were mounted again. */
    public void remounted(VfsPath newSubject, VfsPath newModel) {
        subject = newSubject;
        model = newModel;
    }

    /** Returns how often each outcome came up: {@code ok}, or the kind of error. */
    public Map<String, Long> outcomes() {
        return Collections.unmodifiableMap(outcomes);
    }

    /** Fails unless both trees, and all open files, are the same. */
    public void compare() throws IOException {
        Trees.assertSame(Trees.describe(model, features, false), Trees.describe(subject, features, false));
        for (Pair pair : open) {
            both("read an open file", pair.subject(), pair.model(), Trees::checksum);
        }
    }

    /** Runs some operations. */
    public void run(int operations) throws IOException {
        for (int i = 0; i < operations; i++) {
            if (!open.isEmpty() && random.nextInt(100) < 45) {
                onOpenFile(open.get(random.nextInt(open.size())));
            } else {
                onPath(somePath());
            }
        }
    }

    private String somePath() {
        if (known.isEmpty() || random.nextInt(8) == 0) {
            return someName();
        }
        String path = known.get(random.nextInt(known.size()));
        return random.nextBoolean() || path.chars().filter(c -> c == '/').count() > 4 ? path : path + "/" + someName();
    }

    private String someName() {
        return random.nextBoolean()
                ? NAMES.get(random.nextInt(NAMES.size()))
                : "one of many files " + random.nextInt(400);
    }

    private void onPath(String path) throws IOException {
        String other = somePath();
        switch (random.nextInt(18)) {
            case 0, 1, 2, 3 -> open(path);
            case 4, 5 ->
                created(path, change("mkdir " + path, root -> root.resolve(path).create(NewNode.directory(0700))));
            case 6, 7, 8 -> delete(path);
            case 9, 10 -> {
                boolean replace = random.nextInt(4) > 0;
                created(
                        other,
                        change(
                                "rename " + path + " to " + other,
                                root -> root.resolve(path).renameTo(root.resolve(other), replace)));
            }
            case 11 -> both("list " + path, subject, model, root -> Trees.names(root.resolve(path)));
            case 12 ->
                both("stat " + path, subject, model, root -> Trees.describeFile(root.resolve(path), features, false));
            case 13 -> link(path, other);
            case 14 -> {
                byte[] bytes = SampleTree.noise(random, someLength() - 1);
                AttributeChange times = new AttributeChange(null, null, null, SampleTree.TIME, SampleTree.TIME, null);
                created(
                        path,
                        change(
                                "create " + path + " with " + bytes.length,
                                root -> root.resolve(path).createFile(0600, ByteBuffer.wrap(bytes), times)));
            }
            case 15 -> {
                int length = someLength();
                both("read " + length + " of " + path, subject, model, root -> {
                    ByteBuffer bytes = ByteBuffer.allocate(length);
                    return List.of(root.resolve(path).read(bytes), bytes.flip());
                });
            }
            default -> attributes(path);
        }
    }

    private void created(String path, boolean done) throws IOException {
        if (done && !known.contains(path)) {
            known.add(path);
        }
        if (known.size() > MAX_KNOWN_PATHS) {
            // Renames and links have made many of them wrong by now.
            known.clear();
            known.addAll(Trees.walk(model).keySet());
            Collections.shuffle(known, random);
            known.sort(Comparator.comparingLong(
                    name -> -name.chars().filter(c -> c == '/').count() / 2));
            for (String name : List.copyOf(known.subList(0, Math.max(0, known.size() - MAX_KNOWN_PATHS / 2)))) {
                delete(name);
                known.remove(name);
            }
        }
    }

    private void delete(String path) throws IOException {
        if (change("delete " + path, root -> root.resolve(path).delete())) {
            known.remove(path);
        }
    }

    private void link(String path, String other) throws IOException {
        if (features.contains(Feature.HARD_LINKS) && random.nextBoolean()) {
            created(
                    path,
                    change(
                            "link " + path + " to " + other,
                            root -> root.resolve(path).createLink(root.resolve(other))));
        } else if (features.contains(Feature.SYMLINKS)) {
            String target = random.nextBoolean() ? someName() : "./".repeat(random.nextInt(60)) + other;
            created(
                    path,
                    change(
                            "symlink " + path + " to " + target,
                            root -> root.resolve(path).create(NewNode.symlink(target))));
        }
    }

    private void attributes(String path) throws IOException {
        int number = random.nextInt(1 << 20);
        byte[] value = random.nextInt(3) == 0 ? null : SampleTree.noise(random, random.nextInt(120));
        Instant time = SampleTree.TIME.plusSeconds(2L * number);
        if (number % 4 == 0 && features.contains(Feature.MODES)) {
            change(
                    "chmod " + path,
                    root -> root.resolve(path)
                            .setAttributes(AttributeChange.NONE.withMode(0700 | (number >> 2 & 077))));
        } else if (number % 4 == 1 && features.contains(Feature.OWNERS)) {
            change(
                    "chown " + path,
                    root -> root.resolve(path)
                            .setAttributes(AttributeChange.NONE.withOwner((long) number, number / 9L)));
        } else if (number % 4 == 2 && features.contains(Feature.XATTRS)) {
            change("setxattr " + path, root -> root.resolve(path).setXattr("user.key" + number % 3, value));
        } else {
            both("touch " + path, subject, model, root -> {
                root.resolve(path).setAttributes(AttributeChange.NONE.withModified(time));
                return root.resolve(path).stat().modified();
            });
        }
    }

    private void open(String path) throws IOException {
        if (open.size() == MAX_OPEN_FILES) {
            close(open.get(random.nextInt(open.size())));
        }
        Set<StandardOpenOption> options = switch (random.nextInt(6)) {
            case 0 -> EnumSet.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.READ, StandardOpenOption.WRITE);
            case 1 ->
                EnumSet.of(StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.READ, StandardOpenOption.WRITE);
            case 2 -> EnumSet.of(StandardOpenOption.CREATE, StandardOpenOption.APPEND);
            default -> EnumSet.of(StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
        };
        List<OpenFile> files = new ArrayList<>();
        if (change(
                "open " + path + " " + options,
                root -> files.add(root.resolve(path).open(options, 0600)))) {
            if (options.contains(StandardOpenOption.APPEND)) {
                write(new Pair(files.get(0), files.get(1)), -1, path);
                files.get(0).close();
                files.get(1).close();
            } else {
                open.add(new Pair(files.get(0), files.get(1)));
            }
            created(path, true);
        }
    }

    private void close(Pair pair) throws IOException {
        open.remove(pair);
        pair.subject().close();
        pair.model().close();
    }

    private void onOpenFile(Pair pair) throws IOException {
        long size = pair.model().size();
        long position = Math.min(
                MAX_FILE_BYTES,
                switch (random.nextInt(4)) {
                    case 0 -> size;
                    case 1 -> size + someLength();
                    case 2 -> random.nextLong(size + 1) / 512 * 512;
                    default -> random.nextLong(size + 1);
                });
        int length = someLength();
        switch (random.nextInt(10)) {
            case 0, 1, 2, 3, 4 -> write(pair, position, "");
            case 5 ->
                both("set the size to " + position, pair.subject(), pair.model(), file -> {
                    file.setSize(position);
                    return file.size();
                });
            case 6 -> close(pair);
            default ->
                both(
                        "read " + length + " at " + position,
                        pair.subject(),
                        pair.model(),
                        file -> ByteBuffer.wrap(Trees.read(file, position, length)));
        }
    }

    private int someLength() {
        return 1 + random.nextInt(1 << random.nextInt(18));
    }

    /** Writes, or appends to {@code path} if the position is negative. */
    private void write(Pair pair, long position, String path) throws IOException {
        byte[] bytes = SampleTree.noise(random, position < 0 ? 1 + random.nextInt(3000) : someLength());
        long start = position < 0 ? pair.model().size() : position;
        boolean done = both("write " + bytes.length + " at " + start, pair.subject(), pair.model(), file -> {
            int count =
                    position < 0 ? file.write(ByteBuffer.wrap(bytes)) : file.write(ByteBuffer.wrap(bytes), position);
            return List.of(count, file.size());
        });
        if (!done) {
            // The disk is full, and any first part of the write may have happened.
            byte[] now =
                    position < 0 ? Trees.read(subject.resolve(path)) : Trees.read(pair.subject(), start, bytes.length);
            byte[] part = position < 0 ? Arrays.copyOfRange(now, (int) start, now.length) : now;
            int mismatch = Arrays.mismatch(part, bytes);
            pair.model().write(ByteBuffer.wrap(bytes, 0, mismatch < 0 ? bytes.length : mismatch), start);
            both(
                    "read after a write that found no room",
                    pair.subject(),
                    pair.model(),
                    file -> position < 0 ? file.size() : Trees.checksum(file));
        }
    }

    private boolean change(String what, Change<VfsPath> change) throws IOException {
        return both(what, subject, model, root -> {
            change.on(root);
            return null;
        });
    }

    /** Runs an operation on both sides, and returns whether it succeeded. */
    private <T> boolean both(String what, T onSubject, T onModel, Operation<T> operation) throws IOException {
        recent.add(what);
        if (recent.size() > 8) {
            recent.remove();
        }
        Outcome actual = Outcome.of(operation, onSubject);
        outcomes.merge(actual.kind(), 1L, Long::sum);
        if (actual.kind().equals(Fault.NO_SPACE.name())) {
            return false;
        }
        Outcome expected = Outcome.of(operation, onModel);
        if (!actual.kind().equals(expected.kind()) || !Objects.equals(actual.result(), expected.result())) {
            throw new AssertionError(
                    what + " gave " + actual + ", and on the model " + expected + "; it came after " + recent,
                    actual.failure());
        }
        return actual.failure() == null;
    }

    private record Outcome(
            String kind, @Nullable Object result, @Nullable IOException failure) {
        static <T> Outcome of(Operation<T> operation, T target) {
            try {
                return new Outcome("ok", operation.on(target), null);
            } catch (IOException e) {
                return new Outcome(
                        e instanceof VfsException known
                                ? known.fault().name()
                                : e.getClass().getSimpleName(),
                        null,
                        e);
            }
        }

        @Override
        public String toString() {
            return failure == null ? String.valueOf(result) : kind + " (" + failure.getMessage() + ")";
        }
    }
}
