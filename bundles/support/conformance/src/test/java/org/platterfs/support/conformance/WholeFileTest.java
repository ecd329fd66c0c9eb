package org.platterfs.support.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileAlreadyExistsException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.MountOptions;
import org.platterfs.api.NewNode;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsPath;

class WholeFileTest extends CoreFixture {
    private static final byte[] BYTES = {1, 2, 3};

    @Test
    void aNewFileHasItsContentAndAttributes() throws IOException {
        AttributeChange change =
                AttributeChange.NONE.withModified(SampleTree.TIME).withMode(0604);
        for (VfsPath file : List.of(at("file"), rig.memory().child("file"))) {
            assertThat(file.statIfExists()).isNull();
            ByteBuffer content = ByteBuffer.wrap(new byte[] {9, 1, 2, 3}).position(1);
            file.createFile(0400, content, change);
            assertThat(content.hasRemaining()).isFalse();
            assertThat(Trees.read(file)).isEqualTo(BYTES);
            assertThat(file.stat()).extracting(Stat::mode, Stat::modified).containsExactly(0604, SampleTree.TIME);
        }
    }

    @Test
    void aReadEndsWithTheFileOrTheBuffer() throws IOException {
        Trees.write(at("file"), BYTES);
        Trees.write(at("empty"), "");
        ByteBuffer buffer = ByteBuffer.allocate(5);
        assertThat(at("file").read(buffer)).isEqualTo(3);
        assertThat(at("empty").read(buffer)).isZero();
        assertThat(at("file").read(buffer)).isEqualTo(2);
        assertThat(buffer.array()).containsExactly(1, 2, 3, 1, 2);
    }

    @Test
    void whatHasTheNameStays() throws IOException {
        for (VfsPath root : List.of(at("."), rig.memory())) {
            Trees.write(root.child("file"), BYTES);
            root.child("link").create(NewNode.symlink("nowhere"));
            for (String name : List.of("file", "link")) {
                assertThatThrownBy(
                                () -> root.child(name).createFile(0644, ByteBuffer.allocate(9), AttributeChange.NONE))
                        .isInstanceOf(FileAlreadyExistsException.class);
            }
            assertThat(Trees.names(root)).containsExactlyInAnyOrder("file", "link");
            assertThat(Trees.read(root.child("file"))).isEqualTo(BYTES);
        }
    }

    @Test
    void aFileThatFindsNoRoomIsRemovedAgain() throws IOException {
        VfsPath root = session.open("none", MountOptions.parse("memory", "size=100K"));
        long free = root.volume().space().freeBytes();
        assertThatThrownBy(() -> root.child("f").createFile(0644, ByteBuffer.allocate(200_000), AttributeChange.NONE))
                .hasMessageContaining("No space");
        assertThat(Trees.names(root)).isEmpty();
        assertThat(root.volume().space().freeBytes()).isEqualTo(free);
    }
}
