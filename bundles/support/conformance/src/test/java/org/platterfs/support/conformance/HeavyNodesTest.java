package org.platterfs.support.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.Feature;
import org.platterfs.api.FileType;
import org.platterfs.api.Space;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsPath;
import org.platterfs.spi.BoundedCache;
import org.platterfs.spi.Device;
import org.platterfs.spi.Recognition;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.FilesystemContext;
import org.platterfs.spi.fs.FilesystemDriver;
import org.platterfs.spi.fs.Node;
import org.platterfs.spi.fs.NodeKey;

/** A crafted image can make a driver keep megabytes for each file. The tests' heap has 256 MiB. */
class HeavyNodesTest {
    private static final int BALLAST_BYTES = 4 << 20;

    private record HeavyNode(NodeKey key, byte[] ballast, BoundedCache<String, byte[]> cache) implements DirectoryNode {
        @Override
        public FileType type() {
            return FileType.DIRECTORY;
        }

        @Override
        public Stat stat() {
            return Stat.of(type(), key.low()).size(ballast.length).build();
        }

        @Override
        public Node lookup(String name) throws IOException {
            return new HeavyNode(
                    NodeKey.of(Long.parseLong(name)), cache.get(name, unused -> new byte[BALLAST_BYTES]), cache);
        }

        @Override
        public DirectoryCursor list() {
            return () -> null;
        }
    }

    private record HeavyFilesystem(DirectoryNode root) implements Filesystem {
        @Override
        public Set<Feature> features() {
            return Set.of();
        }

        @Override
        public Space space() {
            return Space.of(512, 0, 0);
        }
    }

    private static final class HeavyDriver implements FilesystemDriver {
        @Override
        public String name() {
            return "heavy";
        }

        @Override
        public Recognition probe(Device device) {
            return Recognition.of(Recognition.Confidence.STRONG, name());
        }

        @Override
        public Filesystem open(Device device, FilesystemContext context) {
            return new HeavyFilesystem(new HeavyNode(NodeKey.of(1), new byte[0], context.newCache(1000)));
        }
    }

    @Test
    void cachesGiveWayBeforeTheHeapRunsOut(@TempDir Path folder) throws IOException {
        try (Rig rig = Rig.with(new HeavyDriver())) {
            VfsPath root = rig.root(Files.write(folder.resolve("img"), new byte[4096]));
            for (int number = 2; number < 200; number++) {
                assertThat(root.child(String.valueOf(number)).stat().size()).isEqualTo(BALLAST_BYTES);
            }
        }
    }
}
