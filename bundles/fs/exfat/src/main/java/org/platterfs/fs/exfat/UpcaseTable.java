package org.platterfs.fs.exfat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import org.platterfs.api.CorruptException;
import org.platterfs.spi.Checksum;
import org.platterfs.support.dos.Allocation;
import org.platterfs.support.dos.ClusterHeap;

/** Says which names are the same. Each volume brings its own: section 7.2. */
final class UpcaseTable {
    private static final int UNITS = 0x10000;
    /** Followed by a count of units that are their own upper case. */
    private static final char IDENTITY_RUN = 0xFFFF;
    /** The recommended table spells out shorter runs than this. */
    private static final int SHORTEST_RUN = 512;

    /** The recommended table, as FIRST[-LAST[/STEP]]:UPPER-CASE-OF-FIRST. Some devices accept no other. */
    private static final String RECOMMENDED = """
            0061-007A:0041 00E0-00F6:00C0 00F8-00FE:00D8 00FF:0178 0101-012F/2:0100 0133-0137/2:0132 013A-0148/2:0139
            014B-0177/2:014A 017A-017E/2:0179 0180:0243 0183-0185/2:0182 0188:0187 018C:018B 0192:0191 0195:01F6
            0199:0198 019A:023D 019E:0220 01A1-01A5/2:01A0 01A8:01A7 01AD:01AC 01B0:01AF 01B4-01B6/2:01B3 01B9:01B8
            01BD:01BC 01BF:01F7 01C6:01C4 01C9:01C7 01CC:01CA 01CE-01DC/2:01CD 01DD:018E 01DF-01EF/2:01DE 01F3:01F1
            01F5:01F4 01F9-021F/2:01F8 0223-0233/2:0222 023A:2C65 023C:023B 023E:2C66 0242:0241 0247-024F/2:0246
            0253:0181 0254:0186 0256-0257:0189 0259:018F 025B:0190 0260:0193 0263:0194 0268:0197 0269:0196 026B:2C62
            026F:019C 0272:019D 0275:019F 027D:2C64 0280:01A6 0283:01A9 0288:01AE 0289:0244 028A-028B:01B1 028C:0245
            0292:01B7 037B-037D:03FD 03AC:0386 03AD-03AF:0388 03B1-03C1:0391 03C2:03A3 03C3-03CB:03A3 03CC:038C
            03CD-03CE:038E 03D9-03EF/2:03D8 03F2:03F9 03F8:03F7 03FB:03FA 0430-044F:0410 0450-045F:0400
            0461-0481/2:0460 048B-04BF/2:048A 04C2-04CE/2:04C1 04CF:04C0 04D1-0513/2:04D0 0561-0586:0531 1D7D:2C63
            1E01-1E95/2:1E00 1EA1-1EF9/2:1EA0 1F00-1F07:1F08 1F10-1F15:1F18 1F20-1F27:1F28 1F30-1F37:1F38
            1F40-1F45:1F48 1F51-1F57/2:1F59 1F60-1F67:1F68 1F70-1F71:1FBA 1F72-1F75:1FC8 1F76-1F77:1FDA 1F78-1F79:1FF8
            1F7A-1F7B:1FEA 1F7C-1F7D:1FFA 1F80-1F87:1F88 1F90-1F97:1F98 1FA0-1FA7:1FA8 1FB0-1FB1:1FB8 1FB3:1FBC
            1FCC:1FC3 1FD0-1FD1:1FD8 1FE0-1FE1:1FE8 1FE5:1FEC 1FFC:1FF3 214E:2132 2170-217F:2160 2184:2183
            24D0-24E9:24B6 2C30-2C5E:2C00 2C61:2C60 2C68-2C6C/2:2C67 2C76:2C75 2C81-2CE3/2:2C80 2D00-2D25:10A0
            FF41-FF5A:FF21
            """;

    /** What to add to each unit. */
    private final char[] differences = new char[UNITS];

    private UpcaseTable() {}

    static UpcaseTable read(ClusterHeap heap, Allocation place, int checksum) throws IOException {
        int size = (int) CorruptException.requireRange("exFAT: the up-case table's size", place.size(), 2, 2L * UNITS);
        ByteBuffer stored = heap.area(place).read(0, size);
        if (!Checksum.matches(checksum, checksum(stored))) {
            throw CorruptException.mismatch(
                    "exFAT: the up-case table's checksum",
                    Integer.toUnsignedLong(checksum),
                    Integer.toUnsignedLong(checksum(stored)));
        }
        UpcaseTable table = new UpcaseTable();
        int unit = 0;
        for (int at = 0; at + 2 <= size && unit < UNITS; at += 2) {
            if (stored.getChar(at) == IDENTITY_RUN && at + 4 <= size) {
                at += 2;
                unit += stored.getChar(at);
            } else {
                table.differences[unit] = (char) (stored.getChar(at) - unit);
                unit++;
            }
        }
        return table;
    }

    /** Returns the recommended table as it is stored. */
    static ByteBuffer recommended() {
        char[] differences = new char[UNITS];
        for (String range : RECOMMENDED.strip().split("\\s+")) {
            int[] numbers = Arrays.stream(range.split("[-/:]"))
                    .mapToInt(HexFormat::fromHexDigits)
                    .toArray();
            int last = numbers.length > 2 ? numbers[1] : numbers[0];
            for (int unit = numbers[0]; unit <= last; unit += numbers.length > 3 ? numbers[2] : 1) {
                differences[unit] = (char) (numbers[numbers.length - 1] - numbers[0]);
            }
        }
        ByteBuffer stored = ByteBuffer.allocate(2 * UNITS).order(ByteOrder.LITTLE_ENDIAN);
        int unit = 0;
        while (unit < UNITS) {
            int run = 0;
            while (unit + run < UNITS && differences[unit + run] == 0) {
                run++;
            }
            if (run >= SHORTEST_RUN) {
                stored.putChar(IDENTITY_RUN).putChar((char) run);
                unit += run;
            } else {
                stored.putChar((char) (unit + differences[unit]));
                unit++;
            }
        }
        return stored.flip();
    }

    static int checksum(ByteBuffer stored) {
        int sum = 0;
        for (int at = 0; at < stored.limit(); at++) {
            sum = Checksums.add32(sum, stored.get(at));
        }
        return sum;
    }

    String upper(String text) {
        char[] units = text.toCharArray();
        for (int i = 0; i < units.length; i++) {
            units[i] = (char) (units[i] + differences[units[i]]);
        }
        return new String(units);
    }
}
