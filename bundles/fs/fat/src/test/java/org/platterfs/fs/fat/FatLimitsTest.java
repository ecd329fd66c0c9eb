package org.platterfs.fs.fat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.CorruptException;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

/** Chains that are longer than any that a sound volume has, on a sparse volume whose one entry starts at cluster 3. */
class FatLimitsTest {
    private static final int END = 0x0FFFFFFF;

    @TempDir
    Path folder;

    private Path make(int mebibytes, String command) throws IOException {
        NativeTools.require("mkfs.fat");
        NativeTools.sh(folder, "truncate -s $1M img; mkfs.fat -F 32 -s 1 -f 1 img", mebibytes);
        FatImages.tools(folder.resolve("img"), command);
        return folder.resolve("img");
    }

    /** Leads cluster 3 on to the last cluster, and from there backwards, so that each is a piece of its own. */
    private static void chain(Path image, int clusters) throws IOException {
        ByteBuffer entries = ByteBuffer.allocate(4 * clusters)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(clusters + 2)
                .putInt(END);
        for (int cluster = 5; entries.hasRemaining(); cluster++) {
            entries.putInt(cluster - 1);
        }
        Patches.write(image, FatImages.boot(image).tableStart() + 4 * 3, entries.array());
    }

    @Test
    void aDirectoryIsReadUpToSixteenMebibytes() throws IOException {
        Path image = make(40, "mmd -i img ::/D");
        chain(image, 32_768);
        try (Rig rig = Rig.with(new FatDriver())) {
            assertThat(rig.root(image).child("D").stat().size()).isEqualTo(16 << 20);
        }
        chain(image, 32_769);
        try (Rig rig = Rig.with(new FatDriver())) {
            assertThatThrownBy(() -> Trees.names(rig.root(image).child("D")))
                    .isInstanceOf(CorruptException.class)
                    .hasMessageContaining("should have at most 16777216");
        }
    }

    @Test
    void aFileInTooManyPiecesIsRefused() throws IOException {
        Path image = make(1100, "echo x > F; mcopy -i img F ::/");
        chain(image, (1 << 21) + 1);
        try (Rig rig = Rig.with(new FatDriver())) {
            assertThatThrownBy(() -> Trees.read(rig.root(image).child("F")))
                    .isInstanceOf(UnsupportedFeatureException.class)
                    .hasMessageContaining("more than 2097152 pieces");
        }
    }
}
