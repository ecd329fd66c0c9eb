package org.platterfs.fs.nfs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.NewNode;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Session;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.TestServers;
import org.platterfs.support.conformance.Trees;

class NfsTest {
    /** Where a reply has the operation that follows SEQUENCE and PUTFH. */
    private static final int THIRD_OP = 24 + 12 + 44 + 8;

    @TempDir
    Path export;

    @TempDir
    Path folder;

    private final Rig rig = Rig.with(new NfsDriver());
    private Ganesha server;
    private Relay relay;

    private VfsPath mount(String options) throws IOException {
        server = new Ganesha(export, folder, "");
        relay = new Relay(server.port);
        return rig.root(relay.url(), "rw," + options);
    }

    @AfterEach
    void stop() throws IOException {
        try (Ganesha first = server;
                Relay second = relay) {
            rig.close();
        }
    }

    private static boolean answers(byte[] reply, Op op) {
        return reply.length > THIRD_OP + 4 && ByteBuffer.wrap(reply).getInt(THIRD_OP) == op.code;
    }

    @Test
    void writesAgainWhatARestartLost() throws IOException {
        byte[] data = SampleTree.noise(new Random(1), 1_500_000);
        VfsPath root = mount("");
        Trees.write(root.child("unlinked"), "still here");
        try (OpenFile file = root.child("f")
                        .open(StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
                OpenFile unlinked = root.child("unlinked").open()) {
            root.child("unlinked").delete();
            file.write(ByteBuffer.wrap(data));
            // Ganesha's verifier is the second in which it started.
            NativeTools.sh(export, "sleep 1");
            server.close();
            Files.write(export.resolve("f"), new byte[0]);
            server.start();
            assertThat(Trees.read(file, 0, data.length + 1)).isEqualTo(data);
            assertThat(Trees.read(unlinked, 0, 100)).asString(UTF_8).isEqualTo("still here");
            assertThat(Trees.names(root)).containsExactly("f");
        }
        assertThat(export.resolve("f")).hasBinaryContent(data);
        assertThat(export.toFile().list()).containsExactly("f");
    }

    @Test
    void aCallWhoseReplyIsLostRunsOnce() throws IOException {
        VfsPath root = mount("");
        for (Op op : List.of(Op.CREATE, Op.REMOVE, Op.OPEN, Op.WRITE, Op.COMMIT, Op.READ)) {
            AtomicBoolean dropped = new AtomicBoolean();
            relay.spoil = reply -> answers(reply, op) && !dropped.getAndSet(true) ? null : reply;
            root.child("d").create(NewNode.directory(0755));
            root.child("d").delete();
            Trees.write(root.child(op.name()), "text");
            assertThat(Trees.read(root.child(op.name()))).asString(UTF_8).isEqualTo("text");
            assertThat(dropped).as(op.name()).isTrue();
        }
    }

    @Test
    void aSilentOrAbsentServerIsAnErrorUntilItIsBack() throws IOException {
        Files.writeString(export.resolve("f"), "text");
        VfsPath file = mount("timeout=1").child("f");
        relay.spoil = reply -> new byte[0];
        assertThatThrownBy(file::stat).hasMessageContaining("silent for 1.0 s");
        relay.spoil = UnaryOperator.identity();
        assertThat(file.stat().size()).isEqualTo(4);
        assertThatThrownBy(() -> rig.root(Ganesha.url(TestServers.freePort()))).hasMessageContaining("cannot connect");
    }

    @Test
    void renewsItsLeaseWhileIdle() throws Exception {
        mount("");
        CountDownLatch renewals = new CountDownLatch(2);
        relay.spoil = reply -> {
            renewals.countDown();
            return reply;
        };
        assertThat(renewals.await(1, TimeUnit.MINUTES)).isTrue();
    }

    @Test
    void opensWhatAnotherClientHasClosed() throws IOException {
        VfsPath reader = mount("").child("f");
        VfsPath writer = rig.root(Ganesha.url(server.port), "rw");
        assertThat(reader.statIfExists()).isNull();
        for (String text : List.of("one", "a longer one", "2")) {
            Trees.write(writer.child("f"), text);
            assertThat(Trees.read(reader)).asString(UTF_8).isEqualTo(text);
            Trees.write(writer.child("new"), text + "!");
            writer.child("new").renameTo(writer.child("f"), true);
            assertThat(Trees.read(reader)).asString(UTF_8).isEqualTo(text + "!");
        }
    }

    @Test
    void aNewReadOnlyFileIsWrittenWithoutAChangeOfMode() throws IOException {
        VfsPath file = mount("").child("f");
        List<Op> seen = new CopyOnWriteArrayList<>();
        relay.spoil = reply -> {
            Stream.of(Op.OPEN, Op.SETATTR, Op.CLOSE)
                    .filter(op -> answers(reply, op))
                    .forEach(seen::add);
            return reply;
        };
        try (OpenFile open = file.open(Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), 0400)) {
            open.write(UTF_8.encode("text"));
        }
        assertThat(seen).containsExactly(Op.OPEN, Op.CLOSE);
        assertThat(NativeTools.sh(export, "stat -c %a f; cat f")).isEqualTo("400\ntext");
    }

    @Test
    void listsInPages() throws IOException {
        NativeTools.sh(export, "seq 2000 | xargs touch");
        assertThat(Trees.names(mount("")))
                .containsExactlyInAnyOrder(export.toFile().list());
        assertThat(relay.calls.get()).isBetween(10, 100);
    }

    @Test
    void saysWhyAnExportIsRefused() throws IOException {
        server = new Ganesha(export, folder, "PrivilegedPort = true;");
        String url = Ganesha.url(server.port);
        assertThatThrownBy(() -> rig.root(url, "noresvport")).hasMessageContaining("privileged port");
        assertThatThrownBy(() -> rig.root(url + "x")).hasMessageContaining("no such export");
        assertThat(Trees.names(rig.root(url))).isEmpty();
    }

    @Test
    void damagedRepliesAreErrorsThatTheDriverExpects() throws IOException {
        NativeTools.sh(export, "mkdir d; echo text > d/f; ln -s f d/l");
        mount("");
        Random random = new Random(1);
        relay.spoil = reply -> {
            if (random.nextInt(10) > 0) {
                return reply;
            }
            reply[random.nextInt(reply.length)] = (byte) random.nextInt();
            return random.nextInt(4) == 0 ? Arrays.copyOf(reply, 1 + random.nextInt(reply.length)) : reply;
        };
        int failures = 0;
        for (int round = 0; round < 150; round++) {
            try (Session session = rig.newSession(Map.of("timeout", "1"))) {
                VfsPath directory = session.path(relay.url() + ":/d");
                Trees.names(directory);
                Trees.read(directory.child("l"));
            } catch (IOException e) {
                assertThat(e).hasMessageNotContaining("driver failed");
                failures++;
            }
        }
        assertThat(failures).isPositive();
    }
}
