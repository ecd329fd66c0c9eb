package org.platterfs.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigurationFileTest {
    private static final Path FILE = Path.of("/deploy/org.platterfs.mount-my-disk.cfg");

    private static MountDeclaration read(Path file, String text, Charset charset) throws IOException {
        return MountDeclaration.of(
                ConfigurationFile.parse(file, text.getBytes(charset)).properties());
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsAFileAsWindowsSavesIt(String charset) throws IOException {
        String text =
                "\uFEFF# disk\r\n\r\nSource = C:\\new\\é.img:p2  \r\ntarget=\"/mnt/my disk\"\r\noptions: rw,codepage=850\r\n";
        assertThat(read(FILE, text, Charset.forName(charset)))
                .isEqualTo(new MountDeclaration("C:\\new\\é.img:p2", "/mnt/my disk", "", "rw,codepage=850", "/deploy"));
    }

    @ParameterizedTest
    @CsvSource({
        "source=a;target b,line 2 is not key = value",
        "source=a;source=b,line 2 sets source a second time",
        "source=a,needs a source and a target",
        "source=a;target=b;option=rw,unknown key 'option'"
    })
    void namesTheMistake(String lines, String message) {
        assertThatThrownBy(() -> read(FILE, lines.replace(';', '\n'), UTF_8)).hasMessageContaining(message);
    }

    @Test
    void spacesThatDoNotBreakAreSpaces() throws IOException {
        assertThat(read(FILE, "\u00A0source\u00A0=\u00A0a\u00A0\ntarget = b", UTF_8)
                        .source())
                .isEqualTo("a");
    }

    @Test
    void saysHowToNameTheFile() {
        assertThatThrownBy(() -> read(Path.of("disk.cfg"), "source=a\ntarget=b", UTF_8))
                .hasMessageContaining("org.platterfs.mount-NAME.cfg");
    }
}
