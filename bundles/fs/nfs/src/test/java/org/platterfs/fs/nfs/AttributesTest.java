package org.platterfs.fs.nfs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.ZoneOffset;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AttributesTest {
    @ParameterizedTest
    @ValueSource(longs = {Long.MIN_VALUE, Long.MAX_VALUE})
    void anAbsurdTimeIsStillADate(long seconds) throws IOException {
        byte[] values = new XdrWriter()
                .int32(1)
                .int64(0)
                .opaque(new byte[4])
                .int64(seconds)
                .int32(0)
                .toBytes();
        byte[] reply = new XdrWriter()
                .bitmap(Attribute.TYPE.bit | Attribute.SIZE.bit | Attribute.FILEHANDLE.bit | Attribute.TIME_MODIFY.bit)
                .opaque(values)
                .toBytes();
        Instant time =
                new Attributes(new XdrReader(ByteBuffer.wrap(reply))).toStat(0).modified();
        assertThat(Integer.signum(time.atOffset(ZoneOffset.MAX).getYear())).isEqualTo(Long.signum(seconds));
    }
}
