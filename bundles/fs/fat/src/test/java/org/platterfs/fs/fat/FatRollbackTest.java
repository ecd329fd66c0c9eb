package org.platterfs.fs.fat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Fault;
import org.platterfs.api.OpenFile;
import org.platterfs.api.VfsException;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

/** A file is known by the place of its entry, which another can take before a rollback gives it back. */
class FatRollbackTest {
    private static final byte[] OLD = {1, 2, 3};

    @Test
    void anEntryGoesBackToTheFileThatHadItFirst(@TempDir Path folder) throws IOException {
        Path image = FatImages.empty(folder, 8000, "-F 16 -s 1");
        try (Rig rig = Rig.with(new FatDriver())) {
            VfsPath away = Trees.mkdir(rig.root(image).child("away"));
            VfsPath file = rig.root(image).child("file");
            Trees.write(file, OLD);
            try (OpenFile first = file.open()) {
                rig.session().begin();
                file.renameTo(away.child("file"), false);
                file.createFile(0644, ByteBuffer.allocate(9), AttributeChange.NONE);
                try (OpenFile second = file.open()) {
                    rig.session().rollback();
                    assertStale(second);
                }
                file.delete();
                Trees.write(away.child("other"), new byte[9]);
                assertThat(Trees.read(first, 0, 9)).isEqualTo(OLD);
            }
        }
        FatImages.check(image);
    }

    @Test
    void aFileThatTookTheEntryOfADeletedOneIsNotTakenForIt(@TempDir Path folder) throws IOException {
        Path image = FatImages.empty(folder, 8000, "-F 16 -s 1");
        try (Rig rig = Rig.with(new FatDriver())) {
            VfsPath file = rig.root(image).child("file");
            VfsPath bystander = rig.root(image).child("other");
            file.createFile(0644, ByteBuffer.wrap(OLD), AttributeChange.NONE);
            bystander.createFile(0644, ByteBuffer.wrap(OLD), AttributeChange.NONE);
            rig.session().begin();
            file.delete();
            file.createFile(0644, ByteBuffer.allocate(9), AttributeChange.NONE);
            try (OpenFile successor = file.open();
                    OpenFile untouched = bystander.open()) {
                rig.session().rollback();
                assertStale(successor);
                assertThat(Trees.read(untouched, 0, 9)).isEqualTo(OLD);
            }
            try (OpenFile restored = file.open()) {
                assertThat(Trees.read(restored, 0, 9)).isEqualTo(OLD);
            }
        }
    }

    private static void assertStale(OpenFile file) {
        assertThatThrownBy(file::size)
                .isInstanceOfSatisfying(
                        VfsException.class, e -> assertThat(e.fault()).isEqualTo(Fault.STALE));
    }
}
