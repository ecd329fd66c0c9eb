package org.platterfs.examples.cpio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Feature;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsPath;
import org.platterfs.spi.fs.FilesystemDriver;
import org.platterfs.support.conformance.FilesystemContract;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

class CpioTest extends FilesystemContract {
    @Override
    protected FilesystemDriver driver() {
        return new CpioDriver();
    }

    @Override
    protected Set<Feature> features() {
        return Set.of(Feature.MODES, Feature.OWNERS, Feature.SYMLINKS, Feature.HARD_LINKS);
    }

    @Override
    protected Path image(Path tree, Path folder) throws IOException {
        NativeTools.require("cpio");
        NativeTools.sh(tree, "find . | cpio --quiet -o -H newc > \"$1\"", folder.resolve("initrd"));
        return folder.resolve("initrd");
    }

    @Test
    void aChecksumIsVerified(@TempDir Path folder) throws IOException {
        NativeTools.sh(
                folder, "echo good > a; echo fine > b; ls a b | cpio --quiet -o -H crc | sed s/fine/dine/ > archive");
        try (Rig rig = rig()) {
            VfsPath root = rig.root(folder.resolve("archive"));
            assertThat(Trees.text(root.child("a"))).isEqualTo("good\n");
            assertThatThrownBy(() -> Trees.text(root.child("b")))
                    .isInstanceOf(CorruptException.class)
                    .hasMessageContaining("checksum");
        }
    }

    @Test
    void refusesAnArchiveWhoseDirectoriesWouldFillTheHeap(@TempDir Path folder) throws IOException {
        StringBuilder archive = new StringBuilder();
        for (int member = 1000; member < 2000; member++) {
            String name = member + "/a".repeat(2000) + "a\0";
            archive.append("070701")
                    .append("0".repeat(88))
                    .append(HexFormat.of().toHexDigits(name.length()))
                    .append("0".repeat(8))
                    .append(name);
        }
        Path image = Files.writeString(folder.resolve("archive"), archive);
        try (Rig rig = rig()) {
            assertThatThrownBy(() -> rig.root(image).stat())
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("does not fit in memory");
        }
    }
}
