package org.platterfs.nio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.MountOptions;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

class TransferTest {
    private static final List<CopyOption> REPLACE = List.of(StandardCopyOption.REPLACE_EXISTING);

    /** Only root may give a file away. */
    @Test
    void aCopyHasSetIdBitsExactlyIfItHasItsOwner(@TempDir Path folder) throws IOException {
        try (Rig rig = Rig.with()) {
            VfsPath source = rig.memory().child("program");
            source.createFile(
                    0644,
                    ByteBuffer.allocate(1),
                    AttributeChange.NONE.withOwner(54_321L, 54_321L).withMode(06755));
            VfsPath target = rig.host(folder).child("copy");
            Transfer.copy(source, target, List.of(StandardCopyOption.COPY_ATTRIBUTES));
            Stat copy = target.stat();
            assertThat(copy.mode()).isEqualTo(copy.uid() == 54_321 ? 06755 : 0755);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aFileSurvivesReplacingItselfThroughASecondMount(boolean move, @TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("file"), "precious");
        try (Rig rig = Rig.with()) {
            VfsPath twin = rig.session()
                    .open(folder.toString(), MountOptions.parse("host", "rw"))
                    .child("file");
            if (move) {
                Transfer.move(rig.host(file), twin, REPLACE);
            } else {
                Transfer.copy(rig.host(file), twin, REPLACE);
            }
        }
        assertThat(file).hasContent("precious");
        assertThat(folder.toFile().list()).containsExactly("file");
    }

    @Test
    void aMoveToTheHostReplacesAFileButNoFullDirectory(@TempDir Path folder) throws IOException {
        Path file =
                Files.writeString(Files.createDirectory(folder.resolve("full")).resolve("file"), "old");
        try (Rig rig = Rig.with()) {
            VfsPath source = rig.memory().child("source");
            Trees.write(source, "new");
            assertThatThrownBy(() -> Transfer.copy(source, rig.host(folder).child("full"), REPLACE))
                    .isInstanceOf(DirectoryNotEmptyException.class);
            assertThat(folder.toFile().list()).containsExactly("full");
            Transfer.move(source, rig.host(file), REPLACE);
            assertThat(source.statIfExists()).isNull();
        }
        assertThat(file).hasContent("new");
    }
}
