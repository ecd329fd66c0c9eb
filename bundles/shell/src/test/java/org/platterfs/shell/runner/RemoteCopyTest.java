package org.platterfs.shell.runner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.api.VfsPath;
import org.platterfs.shell.Shell;

/** Copies of small files from and to a server that is slow or fails. */
class RemoteCopyTest {
    private final Unreliable server = new Unreliable();

    @TempDir
    Path work;

    private Path served;
    private Prompted shell;

    @BeforeEach
    void start() throws IOException {
        served = Files.createDirectory(work.resolve("served"));
        Path tree = Files.createDirectory(work.resolve("tree"));
        for (int i = 0; i < 40; i++) {
            Files.writeString(tree.resolve("f" + i), "content");
        }
        shell = new Prompted(work, server);
        shell.ok("mount -w -t unreliable " + served + " remote", "mount -t memory none ram");
    }

    @AfterEach
    void stop() throws IOException {
        shell.close();
    }

    @Test
    void whatALostConnectionLeavesIsNotTakenForAnOlderCopy() throws IOException {
        Files.createDirectory(served.resolve("tree"));
        AtomicInteger writes = new AtomicInteger();
        server.before = method -> {
            boolean fails = method.equals("write") ? writes.incrementAndGet() == 30 : method.equals("unlink");
            if (fails) {
                throw new VfsException(Fault.IO, "the connection was lost");
            }
        };
        assertThat(shell.fails("cp -rn tree remote")).contains("the connection was lost");
    }

    @Test
    void refusedTimesAreOnlyCounted() throws IOException {
        server.before = method -> {
            if (method.equals("setAttributes")) {
                throw new VfsException(Fault.NOT_PERMITTED);
            }
        };
        Prompted.Result result = shell.run("cp -r --preserve=timestamps tree remote");
        assertThat(result.err()).contains("the target could not keep: 41 times");
        assertThat(result.status()).isZero();
        try (var copies = Files.list(served.resolve("tree"))) {
            assertThat(copies).hasSize(40).allSatisfy(copy -> assertThat(copy).hasContent("content"));
        }
    }

    @Test
    void filesThatAreUpToDateAreNotFetched() {
        shell.ok("cp -a tree remote", "cp -a tree ram");
        AtomicInteger reads = new AtomicInteger();
        server.before = method -> reads.addAndGet(method.equals("read") ? 1 : 0);
        shell.ok("cp -ru remote/tree .", "cp -rn remote/tree ram");
        assertThat(reads).hasValue(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ram", "local"})
    void anInterruptReachesAReadOnAnotherThread(String target) throws IOException {
        Files.createDirectories(work.resolve("local"));
        shell.ok("cp -a tree remote");
        Thread command = Thread.currentThread();
        AtomicBoolean first = new AtomicBoolean(true);
        AtomicBoolean reached = new AtomicBoolean();
        server.before = method -> {
            if (method.equals("read") && first.getAndSet(false)) {
                command.interrupt();
                try {
                    new CountDownLatch(1).await(20, TimeUnit.SECONDS);
                } catch (InterruptedException e) {
                    reached.set(true);
                    throw new InterruptedIOException();
                }
            }
        };
        assertThat(shell.run("cp -a remote/tree " + target).status()).isEqualTo(Shell.INTERRUPTED);
        assertThat(reached).isTrue();
        assertThat(shell.ok("ls ram", "umount remote", "umount ram")).isEmpty();
    }

    @Test
    void aFileWhoseCreationIsInterruptedIsRemoved() throws IOException {
        VfsPath file = shell.rig.host(work.resolve("remote/file"));
        server.before = method -> {
            if (method.equals("write")) {
                Thread.currentThread().interrupt();
            }
            if (Thread.currentThread().isInterrupted()
                    && (method.equals("write") || method.equals("lookup") || method.equals("unlink"))) {
                throw new InterruptedIOException();
            }
        };
        assertThatThrownBy(() -> file.createFile(0644, ByteBuffer.allocate(9), AttributeChange.NONE))
                .isInstanceOf(InterruptedIOException.class);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(served).isEmptyDirectory();
    }
}
