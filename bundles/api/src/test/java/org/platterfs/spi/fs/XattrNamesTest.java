package org.platterfs.spi.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.platterfs.api.UnsupportedFeatureException;

class XattrNamesTest {
    @ParameterizedTest
    @CsvSource({"1, 65536", "65536, 256"})
    void refusesTooManyOrTooLongNames(int length, int fitting) throws IOException {
        XattrNames names = new XattrNames("Format");
        String name = "n".repeat(length);
        for (int i = 0; i < fitting; i++) {
            names.add(name);
        }
        assertThat(names.toList()).hasSize(fitting);
        assertThatThrownBy(() -> names.add(name))
                .isInstanceOf(UnsupportedFeatureException.class)
                .hasMessageContaining("Format: listing more than");
    }
}
