package org.platterfs.fs.ext;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.spi.Device;
import org.platterfs.spi.Recognition;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.FilesystemContext;
import org.platterfs.spi.fs.FilesystemDriver;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.unix.Fields;

class DirtyMarkTest {
    @Test
    void theMarkMakesE2fsckCheckAndComesOffWithoutATrace(@TempDir Path folder) throws IOException {
        Path image = Images.make(folder, 3072, "-t ext4");
        byte[] clean = Patches.read(image, Superblock.OFFSET, Superblock.BYTES);
        List<byte[]> superblocks = new ArrayList<>();
        FilesystemDriver ext = new ExtDriver();
        FilesystemDriver marking = new FilesystemDriver() {
            @Override
            public String name() {
                return ext.name();
            }

            @Override
            public Recognition probe(Device device) throws IOException {
                return ext.probe(device);
            }

            @Override
            public Filesystem open(Device device, FilesystemContext context) throws IOException {
                Filesystem filesystem = ext.open(device, context);
                for (boolean dirty : new boolean[] {true, false}) {
                    filesystem.markDirty(dirty);
                    superblocks.add(
                            Fields.bytes(device.read(Superblock.OFFSET, Superblock.BYTES), 0, Superblock.BYTES));
                }
                return filesystem;
            }
        };
        try (Rig rig = Rig.with(marking)) {
            rig.root(image);
        }
        assertThat(superblocks.get(1)).isEqualTo(clean);
        Patches.write(image, Superblock.OFFSET, superblocks.get(0));
        assertThat(Images.run(image, "e2fsck -n img")).contains("was not cleanly unmounted, check forced");
    }
}
