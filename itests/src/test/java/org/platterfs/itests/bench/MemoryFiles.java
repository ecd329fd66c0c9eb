package org.platterfs.itests.bench;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

@Fork(3)
public class MemoryFiles extends Timed {
    private final ByteBuffer buffer = ByteBuffer.allocate(4096);
    private FileSystem fileSystem;
    private Path file;
    private Path absent;

    @Setup
    public void open() throws IOException {
        fileSystem = ours
                ? FileSystems.newFileSystem(URI.create("platter:memory:bench"), Map.of())
                : Jimfs.newFileSystem(Configuration.unix());
        file = Files.write(Files.createDirectories(fileSystem.getPath("/a/b/c")).resolve("file"), new byte[4096]);
        absent = file.resolveSibling("absent");
    }

    @TearDown
    public void close() throws IOException {
        fileSystem.close();
    }

    @Benchmark
    public long stat() throws IOException {
        return Files.readAttributes(file, BasicFileAttributes.class).size();
    }

    @Benchmark
    public int read() throws IOException {
        try (SeekableByteChannel channel = Files.newByteChannel(file)) {
            return channel.read(buffer.clear());
        }
    }

    @Benchmark
    public void create() throws IOException {
        Files.delete(Files.createFile(absent));
    }
}
