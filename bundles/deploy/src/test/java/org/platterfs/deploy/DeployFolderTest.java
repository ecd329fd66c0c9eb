package org.platterfs.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeployFolderTest {
    @Test
    void takesJarsAndConfigurationsInAnyCase(@TempDir Path folder) throws IOException {
        for (String name : List.of("a.jar", "B.JAR", "c.CFG", ".d.cfg", "e.cfg~")) {
            Files.createFile(folder.resolve(name));
        }
        assertThat(DeployFolder.list(folder))
                .containsOnlyKeys(folder.resolve("a.jar"), folder.resolve("B.JAR"), folder.resolve("c.CFG"));
    }
}
