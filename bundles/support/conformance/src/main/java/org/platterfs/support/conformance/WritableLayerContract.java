package org.platterfs.support.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.CorruptException;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Session;
import org.platterfs.spi.block.LayerDriver;

/** The contract of a layer driver that also writes. */
public abstract class WritableLayerContract extends LayerContract {
    /** For subclasses. */
    protected WritableLayerContract() {}

    /**
     * Has the format's own tools check an image and take the volume out of it.
     *
     * @param raw the file to write the volume's bytes to; it does not exist
     */
    protected abstract void checkAndExtract(Path image, Path raw) throws IOException;

    /** Has the format's own tools check an image. It runs after each simulated crash, so a quicker way may override this. */
    protected void check(Path image, Path scratch) throws IOException {
        judged(image, scratch, 0);
    }

    private byte[] judged(Path image, Path scratch, int length) throws IOException {
        Path raw = scratch.resolve("judged");
        Files.deleteIfExists(raw);
        checkAndExtract(image, raw);
        return Patches.read(raw, 0, length);
    }

    private static void scribble(OpenFile disk, byte[] model, Random random) throws IOException {
        int from = random.nextInt(model.length);
        byte[] bytes =
                SampleTree.noise(random, Math.min(model.length - from, 1 + random.nextInt(1 << random.nextInt(18))));
        disk.write(ByteBuffer.wrap(bytes), from);
        System.arraycopy(bytes, 0, model, from, bytes.length);
    }

    @Test
    final void randomWritesMatchARawDisk(@TempDir Path scratch) throws IOException {
        Path copy = copyOfImage();
        byte[] model = original();
        Random random = new Random(Damage.seed());
        LayerDriver driver = driver();
        for (int round = 0; round < Integer.getInteger("platter.operations", 300) / 100; round++) {
            try (Rig rig = Rig.with(drivers(driver));
                    OpenFile disk = rig.session().openVolume(source(copy), true)) {
                for (int i = 1; i <= 100; i++) {
                    scribble(disk, model, random);
                    assertRange(disk, model, random.nextInt(model.length), 20_000);
                    if (i % 30 == 0) {
                        disk.sync();
                    } else if (i == 50) {
                        rig.upgrade(driver);
                    }
                }
                rig.session().commit();
                rig.session().begin();
                scribble(disk, model.clone(), random);
                rig.session().rollback();
                assertRange(disk, model, 0, model.length);
            }
            assertThat(Arrays.mismatch(judged(copy, scratch, model.length), model))
                    .as("the first wrong byte")
                    .isEqualTo(-1);
        }
    }

    @Test
    final void aCommitSurvivesAPowerCutOrAnError(@TempDir Path scratch) throws IOException {
        int length = original().length;
        CrashTest.Subject subject = new CrashTest.Subject() {
            @Override
            public Object state(Session session, Path image) throws IOException {
                try (OpenFile disk = session.openVolume(source(image), false)) {
                    return Trees.checksum(disk);
                }
            }

            @Override
            public void openForWriting(Session session, Path image) throws IOException {
                session.openVolume(source(image), true).close();
            }

            @Override
            public void check(Path image) throws IOException {
                WritableLayerContract.this.check(image, scratch);
            }
        };
        CrashTest test = new CrashTest(copyOfImage(), drivers(driver()), subject, (session, image) -> {
            try (OpenFile disk = session.openVolume(source(image), true)) {
                for (int at : new int[] {1000, length / 2, length - 9000}) {
                    disk.write(ByteBuffer.wrap(SampleTree.noise(new Random(at), 9000)), at);
                }
            }
        });
        assertThat(test.cutPowerEverywhere()).isPositive();
        assertThat(test.failEveryWrite()).isPositive();
    }

    /** Checks that a write to the start of a damaged image is refused as corruption, and changes nothing. */
    protected final void assertWriteIsRefused(Path image, String why) throws IOException {
        long before = Patches.checksum(image);
        assertThatThrownBy(() -> {
                    try (Rig rig = rig();
                            OpenFile disk = rig.session().openVolume(source(image), true)) {
                        disk.write(ByteBuffer.wrap(SampleTree.noise(new Random(1), 4096)), 0);
                    }
                })
                .isInstanceOf(CorruptException.class)
                .hasMessageContaining(why);
        assertThat(Patches.checksum(image)).as("the image's checksum").isEqualTo(before);
    }
}
