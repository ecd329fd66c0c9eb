package org.platterfs.support.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.platterfs.api.OpenFile;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.block.BlockDevice;
import org.platterfs.spi.block.SourceDriver;

class ParallelCopyTest extends CoreFixture {
    /** Once it has a caller, it answers nobody, and has that caller interrupted when a second thread waits. */
    private static final class Silent implements SourceDriver, BlockDevice {
        final AtomicInteger uninterrupted = new AtomicInteger();
        volatile Thread caller;

        @Override
        public String name() {
            return "silent";
        }

        @Override
        public Set<String> schemes() {
            return Set.of(name());
        }

        @Override
        public BlockDevice open(URI location, DriverContext context) {
            return this;
        }

        @Override
        public long size() {
            return 32 << 20;
        }

        @Override
        public void read(long offset, ByteBuffer destination) throws IOException {
            if (caller != null) {
                stall();
            }
            destination.put(new byte[destination.remaining()]);
        }

        private void stall() throws InterruptedIOException {
            if (!Thread.currentThread().equals(caller)) {
                caller.interrupt();
            }
            try {
                new CountDownLatch(1).await(20, TimeUnit.SECONDS);
                uninterrupted.incrementAndGet();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            throw new InterruptedIOException();
        }
    }

    @Test
    void anInterruptReachesEveryThread() throws IOException {
        assumeTrue(Runtime.getRuntime().availableProcessors() > 1);
        Silent device = new Silent();
        rig.add(device);
        try (OpenFile disk = session.openVolume("silent://disk", false);
                OpenFile copy = at("copy").open(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
            device.caller = Thread.currentThread();
            assertThatThrownBy(() -> disk.copyTo(0, Long.MAX_VALUE, copy)).isInstanceOf(InterruptedIOException.class);
            assertThat(Thread.interrupted()).isTrue();
        }
        assertThat(device.uninterrupted).hasValue(0);
    }
}
