package org.platterfs.nio;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.Rig;

class TransferTest {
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
}
