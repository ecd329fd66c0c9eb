package org.platterfs.fs.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.AttributeChange;

class NewHostFileTest {
    @TempDir
    Path folder;

    @Test
    void theTimesOfAnOpenFileAreSetWithoutItsName() throws IOException {
        Path path = Files.createFile(folder.resolve("file"));
        Instant time = Instant.parse("2001-02-03T04:05:06.123456789Z");
        try (FileChannel file = FileChannel.open(path)) {
            path = Files.move(path, folder.resolve("moved"));
            assertThat(OpenTimes.CALL.set(file, time.plusSeconds(1), time)).isTrue();
        }
        BasicFileAttributes found = Files.readAttributes(path, BasicFileAttributes.class);
        assertThat(found.lastModifiedTime().toInstant()).isEqualTo(time);
        assertThat(found.lastAccessTime().toInstant()).isEqualTo(time.plusSeconds(1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1969-07-20T20:17:40Z", "1970-01-01T00:00:00Z", "2030-01-01T00:00:00.5Z"})
    void aFileGetsItsContentAndTime(Instant time) throws IOException {
        Path path = folder.resolve("file");
        AttributeChange times = new AttributeChange(null, null, null, time, time, null);
        assertThat(NewHostFile.create(path, 0400, ByteBuffer.wrap(new byte[] {1, 2}), times))
                .isTrue();
        assertThat(Files.getLastModifiedTime(path).toInstant()).isEqualTo(time);
        assertThat(path).hasBinaryContent(new byte[] {1, 2});
    }

    @Test
    void aLinkIsNeitherFollowedNorRemoved() throws IOException {
        Path link = Files.createSymbolicLink(folder.resolve("link"), folder.resolve("target"));
        assertThatThrownBy(() -> NewHostFile.create(link, 0600, ByteBuffer.allocate(1), AttributeChange.NONE))
                .isInstanceOf(FileAlreadyExistsException.class);
        assertThat(folder.toFile().list()).containsExactly("link");
    }
}
