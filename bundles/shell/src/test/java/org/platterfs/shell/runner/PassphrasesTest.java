package org.platterfs.shell.runner;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.shell.Streams;

class PassphrasesTest {
    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE"})
    void aKeyFileIsTriedExactlyAndThenAsText(String charset, @TempDir Path work) throws IOException {
        byte[] saved = "\uFEFFsésame\r\n".getBytes(Charset.forName(charset));
        Passphrases passphrases =
                new Passphrases(Files.write(work.resolve("key"), saved).toString(), "unused");
        assertThat(passphrases.get("p1", 0, null)).isEqualTo(saved);
        assertThat(passphrases.get("p1", 1, null)).isEqualTo("sésame".getBytes(UTF_8));
        assertThat(passphrases.get("p1", 3, null)).isNull();
        assertThat(passphrases.doubt()).isNull();
    }

    @ParameterizedTest
    @CsvSource({"'', is empty", "sésame, save it as UTF-8"})
    void aKeyFileThatIsEmptyOrInACodePageIsNamed(String text, String doubt, @TempDir Path work) throws IOException {
        Passphrases passphrases = new Passphrases(
                Files.writeString(work.resolve("key"), text, ISO_8859_1).toString(), null);
        assertThat(passphrases.get("p1", 1, null)).isNull();
        assertThat(passphrases.doubt()).contains(doubt);
    }

    @Test
    void whatWasTypedIsNotAskedForAgain() throws IOException {
        Passphrases passphrases = new Passphrases(null, null);
        Iterator<String> answers = List.of("wrong", "right").iterator();
        Streams.Prompt prompt = question -> answers.next();
        assertThat(passphrases.get("p1", 0, prompt)).asString().isEqualTo("wrong");
        assertThat(passphrases.get("p1", 1, prompt)).asString().isEqualTo("right");
        assertThat(passphrases.get("p1", 0, prompt)).asString().isEqualTo("right");
    }
}
