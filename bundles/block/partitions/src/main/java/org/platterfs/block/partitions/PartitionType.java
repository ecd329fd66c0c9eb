package org.platterfs.block.partitions;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.support.disks.Guids;

/** The types that have a name, with their code in each table. */
enum PartitionType {
    LINUX(0x83, "0fc63daf-8483-4772-8e79-3d69d8477de4"),
    ESP(0xEF, "c12a7328-f81f-11d2-ba4b-00a0c93ec93b"),
    EFI(0xEF, "c12a7328-f81f-11d2-ba4b-00a0c93ec93b"),
    XBOOTLDR(0xEA, "bc13c2ff-59e6-4262-a352-b275fd6f7172"),
    BIOS(0, "21686148-6449-6e6f-744e-656564454649"),
    SWAP(0x82, "0657fd6d-a4ab-43c4-84e5-0933c84b4f4f"),
    LVM(0x8E, "e6d6d379-f507-44c2-a23c-238f2a3df928"),
    RAID(0xFD, "a19d880f-05fc-4d3b-a006-743f0f84911e"),
    LUKS(0xE8, "ca7d7ccb-63ed-4c53-861c-1742536059cc"),
    HOME(0x83, "933ac7e1-2eb4-4f13-b844-0e14e2aef915"),
    MSR(0, "e3c9e316-0b5c-4db8-817d-f92df00215ae"),
    FAT12(0x01, PartitionType.BASIC_DATA),
    FAT16(0x0E, PartitionType.BASIC_DATA),
    FAT32(0x0C, PartitionType.BASIC_DATA),
    EXFAT(0x07, PartitionType.BASIC_DATA),
    NTFS(0x07, PartitionType.BASIC_DATA);

    private static final String BASIC_DATA = "ebd0a0a2-b9e5-4433-87c0-68b6b72699c7";

    /** 0 if an MBR has no such type. */
    private final int code;

    private final String guid;

    PartitionType(int code, String guid) {
        this.code = code;
        this.guid = guid;
    }

    static int forMbr(String text) throws VfsException {
        PartitionType named = named(text);
        int code = named != null
                ? named.code
                : text.matches("(0[xX])?\\p{XDigit}{1,2}")
                        ? HexFormat.fromHexDigits(text.replaceFirst("0[xX]", ""))
                        : 0;
        if (code == 0 || code == BootRecord.Slot.PROTECTIVE || new BootRecord.Slot(0, code, 1, 1).isExtended()) {
            throw unknown(text, "an MBR", "a code such as 0x83", type -> type.code != 0);
        }
        return code;
    }

    static UUID forGpt(String text) throws VfsException {
        PartitionType named = named(text);
        String guid = named != null ? named.guid : text;
        if (!guid.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}")
                || UUID.fromString(guid).equals(Guids.NONE)) {
            throw unknown(text, "a GPT", "a GUID", type -> true);
        }
        return UUID.fromString(guid);
    }

    private static @Nullable PartitionType named(String text) {
        return Arrays.stream(values())
                .filter(type -> type.name().equalsIgnoreCase(text))
                .findFirst()
                .orElse(null);
    }

    private static VfsException unknown(String text, String table, String other, Predicate<PartitionType> exists) {
        String names = Arrays.stream(values())
                .filter(exists)
                .map(type -> type.name().toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(", "));
        return new VfsException(
                Fault.INVALID, text + " is no type for a partition in " + table + "; use " + names + " or " + other);
    }
}
