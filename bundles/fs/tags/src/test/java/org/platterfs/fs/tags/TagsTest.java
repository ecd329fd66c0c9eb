package org.platterfs.fs.tags;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.MountOptions;
import org.platterfs.api.Names;
import org.platterfs.api.NewNode;
import org.platterfs.api.VfsPath;
import org.platterfs.spi.fs.FilesystemDriver;
import org.platterfs.support.conformance.MountContract;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

class TagsTest extends MountContract {
    private final Rig rig = rigWith(driver());

    @TempDir
    Path files;

    private VfsPath root;

    @Override
    protected FilesystemDriver driver() {
        return new TagsDriver();
    }

    @Override
    protected VfsPath mount(Rig in, Path tree, Path folder) throws IOException {
        try (Stream<Path> all = Files.walk(tree)) {
            for (Path file : all.filter(Files::isRegularFile).toList()) {
                tag(
                        file,
                        "size " + Files.size(file) % 2 + "," + file.getParent().getFileName());
            }
        }
        return in.session().open(tree.toString(), MountOptions.parse("tags", ""));
    }

    private static void tag(Path file, String tags) throws IOException {
        Files.setAttribute(file, "user:xdg.tags", tags.getBytes(UTF_8));
    }

    private String tagsOf(String name) throws IOException {
        return new String(
                requireNonNullElse(rig.host(files.resolve(name)).getXattr("user.xdg.tags"), new byte[0]), UTF_8);
    }

    private void put(String name, String tags) throws IOException {
        Files.createDirectories(files.resolve(name).getParent());
        tag(Files.writeString(files.resolve(name), name), tags);
    }

    @BeforeEach
    void mountPhotos() throws IOException {
        put("a.jpg", "beach, 2019");
        put("old/b.jpg", "beach,2020,Places/Nice");
        put("c.jpg", "2019");
        put("plain.txt", "");
        root = rig.session().open(files.toString(), MountOptions.parse("tags", ""));
    }

    @AfterEach
    void unmount() throws IOException {
        rig.close();
    }

    @Test
    void aFolderHoldsTheFilesWithAllItsTagsAndTheTagsThatNarrowThem() throws IOException {
        assertThat(Trees.names(root)).containsExactly("2019", "2020", "Places∕Nice", "beach", "plain.txt");
        assertThat(Trees.names(root.child("2019"))).containsExactly("a.jpg", "beach", "c.jpg");
        assertThat(Trees.names(root.resolve("2019/beach"))).containsExactly("a.jpg");
        assertThat(Trees.text(root.resolve("beach/2019/a.jpg"))).isEqualTo("a.jpg");
        assertThat(root.resolve("beach/2019/b.jpg").statIfExists()).isNull();
        assertThat(root.resolve("beach/beach").statIfExists()).isNull();
    }

    @Test
    void filesOfOneNameStayDistinct() throws IOException {
        put("x/a.jpg", "beach");
        put("beach", "beach");
        List<String> texts = new ArrayList<>();
        for (VfsPath path : Trees.children(root.child("beach"))) {
            if (!path.stat().isDirectory()) {
                assertThat(path.name()).matches("b\\.jpg|a~\\w{12}\\.jpg|beach~\\w{12}");
                texts.add(Trees.text(path));
            }
        }
        assertThat(texts).containsExactlyInAnyOrder("a.jpg", "x/a.jpg", "old/b.jpg", "beach");
    }

    @Test
    void linkingTagsAndRemovingUntags() throws IOException {
        VfsPath sunset = Trees.mkdir(root.child("sunset"));
        sunset.child("a.jpg").createLink(root.resolve("beach/a.jpg"));
        sunset.resolve("Places∕Nice/c.jpg").createLink(rig.host(files.resolve("c.jpg")));
        sunset.child("plain.txt").create(NewNode.symlink(files + "/plain.txt"));
        assertThat(List.of(tagsOf("a.jpg"), tagsOf("c.jpg"), tagsOf("plain.txt")))
                .containsExactly("beach,2019,sunset", "2019,sunset,Places/Nice", "sunset");
        root.resolve("beach/2019/a.jpg").delete();
        root.resolve("2020/b.jpg").renameTo(root.resolve("2019/b.jpg"), false);
        sunset.child("plain.txt").delete();
        assertThat(List.of(tagsOf("a.jpg"), tagsOf("old/b.jpg"), tagsOf("plain.txt")))
                .containsExactly("beach,sunset", "beach,Places/Nice,2019", "");
        assertThatThrownBy(() -> root.child("plain.txt").delete()).hasMessageContaining("never removed");
        assertThatThrownBy(() -> Trees.write(sunset.child("new"), "")).hasMessageContaining("takes only hard links");
        assertThat(files.resolve("plain.txt")).hasContent("plain.txt");
    }

    @Test
    void changesByOtherProgramsShowAtOnce() throws IOException {
        tag(files.resolve("c.jpg"), "2020");
        Files.move(files.resolve("old"), files.resolve("new"));
        assertThat(Trees.text(root.resolve("2020/b.jpg"))).isEqualTo("old/b.jpg");
        put("new/deeper/d.jpg", "2020");
        Files.delete(files.resolve("new/b.jpg"));
        assertThat(Trees.names(root.child("2020"))).containsExactly("c.jpg", "d.jpg");
    }

    @Test
    void aFileWhoseNameIsNoTextIsLeftOutWithAWarning() throws IOException {
        Trees.write(rig.host(files).child(Names.decode(new byte[] {'c', 'a', 'f', (byte) 0xE9})), "odd");
        assertThat(Trees.names(root)).containsExactly("2019", "2020", "Places∕Nice", "beach", "plain.txt");
        assertThat(rig.warnings()).anyMatch(warning -> warning.contains("caf\uFFFD is left out"));
    }
}
