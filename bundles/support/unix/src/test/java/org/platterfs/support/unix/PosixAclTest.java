package org.platterfs.support.unix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.platterfs.api.CorruptException;

class PosixAclTest {
    @Test
    void givesEveryEntryAnIdInLittleEndianOrder() throws CorruptException {
        assertThat(HexFormat.of()
                        .formatHex(PosixAcl.fromDisk(bigEndian("00000001" + "00010006" + "00020004000003e8"))
                                .toXattr()))
                .isEqualTo("02000000" + "01000600ffffffff" + "02000400e8030000");
    }

    @Test
    void refusesWhatIsCutShortOrOfAnotherVersion() {
        for (String digits : List.of("", "00000002", "000000010001", "0000000100020004")) {
            assertThatThrownBy(() -> PosixAcl.fromDisk(bigEndian(digits)).toXattr())
                    .isInstanceOf(CorruptException.class);
        }
    }

    private static ByteBuffer bigEndian(String digits) {
        return ByteBuffer.wrap(HexFormat.of().parseHex(digits));
    }
}
