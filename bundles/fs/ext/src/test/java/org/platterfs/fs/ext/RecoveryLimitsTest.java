package org.platterfs.fs.ext;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.platterfs.api.Fault;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;
import org.platterfs.support.unix.Fields;

/** Fast commits and orphans that would fill the heap. The largest blocks keep the images sparse and in one group. */
class RecoveryLimitsTest {
    private static final int BLOCK = 65_536;
    private static final int JOURNAL_BLOCKS = 1280;
    private static final int FAST_BLOCKS = 1100;
    private static final int SEQUENCE = 1;

    // The tags of the records.
    private static final int INODE = 6;
    private static final int PAD = 7;
    private static final int TAIL = 8;
    private static final int HEAD = 9;

    @TempDir
    Path folder;

    private Path image;

    private void make(String options) throws IOException {
        image = Images.makeSparse(folder, "400M", "-t ext4 -b 65536 -O ^metadata_csum,uninit_bg " + options);
    }

    private void write(long offset, ByteBuffer bytes) throws IOException {
        Patches.write(image, offset, Fields.bytes(bytes, 0, bytes.limit()));
    }

    private void assertChangeIsRefused(String naming) throws IOException {
        try (Rig rig = Images.rig()) {
            Images.assertRefused(
                    Fault.UNSUPPORTED, naming, () -> Trees.mkdir(rig.root(image).child("new")));
        }
    }

    /** Makes a dirty journal with an empty log, and returns the byte offset of its fast commits. */
    private long makeFastCommitArea(String options) throws IOException {
        make("-J size=80 -E lazy_journal_init=1,lazy_itable_init=1,packed_meta_blocks=1 " + options);
        long first = Images.ask(image, "bmap <8> 0");
        assertThat(Images.ask(image, "bmap <8> " + (JOURNAL_BLOCKS - 1))).isEqualTo(first + JOURNAL_BLOCKS - 1);
        Images.debugfs(image, "feature needs_recovery");
        ByteBuffer header = ByteBuffer.wrap(Patches.read(image, first * BLOCK, 1024))
                .putInt(0x18, SEQUENCE)
                .putInt(0x1C, 1)
                .putInt(0x28, Journal.FAST_COMMIT)
                .putInt(0x54, FAST_BLOCKS);
        write(first * BLOCK, header);
        return (first + JOURNAL_BLOCKS - FAST_BLOCKS + 1) * BLOCK;
    }

    private static ByteBuffer tag(ByteBuffer log, int tag, int length) {
        return log.putChar((char) tag).putChar((char) length);
    }

    private static ByteBuffer newLog(int bytes) {
        return tag(LittleEndian.allocate(bytes), HEAD, 8).putInt(0).putInt(SEQUENCE);
    }

    @Test
    void refusesFastCommitsOfTooManyRecords() throws IOException {
        long area = makeFastCommitArea("");
        ByteBuffer log = newLog(62 * BLOCK);
        while (log.hasRemaining()) {
            tag(log, PAD, 0);
        }
        write(area, log);
        assertChangeIsRefused("1,000,000 records");
    }

    @Test
    void refusesFastCommitsOfTooManyBytes() throws IOException {
        long area = makeFastCommitArea("");
        write(area, tag(newLog(16), PAD, BLOCK - 16));
        for (long block = 1; block < 1024; block++) {
            write(area + block * BLOCK, tag(LittleEndian.allocate(4), PAD, BLOCK - 4));
        }
        assertChangeIsRefused("64 MiB");
    }

    /** A record of 136 bytes stands for a whole inode, here of 32 KiB. */
    @Test
    void refusesFastCommitsOfTooManyInodes() throws IOException {
        long area = makeFastCommitArea("-I 32768 -N 1100");
        ByteBuffer log = newLog(3 * BLOCK);
        for (int number = 20; number < 20 + 1025; number++) {
            int room = BLOCK - log.position() % BLOCK;
            if (room < 140) {
                tag(log, PAD, room - 4).put(new byte[room - 4]);
            }
            tag(log, INODE, 132).putInt(number).putChar((char) 0010644).put(new byte[126]);
        }
        tag(log, TAIL, 8).putInt(SEQUENCE);
        log.putInt(Crc.crc32c(0, log, 0, log.position()));
        write(area, log);
        assertChangeIsRefused("32 MiB of inodes");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"65 | 1,048,576 orphans", "513 | orphan file of more than 32 MiB"})
    void refusesAnOrphanFileThatIsTooFullOrTooLong(long claimedBlocks, String naming) throws IOException {
        make("-O orphan_file -E lazy_journal_init=1,orphan_file_size=4160k");
        long first = Images.ask(image, "bmap <12> 0");
        assertThat(Images.ask(image, "bmap <12> 64")).isEqualTo(first + 64);
        Images.debugfs(image, "feature orphan_present", "sif <12> size " + claimedBlocks * BLOCK);
        int number = 100;
        for (long block = first; block <= first + 64; block++) {
            ByteBuffer numbers = LittleEndian.allocate(BLOCK - 8);
            while (numbers.hasRemaining()) {
                numbers.putInt(number++);
            }
            write(block * BLOCK, numbers);
        }
        assertChangeIsRefused(naming);
    }

    @Test
    void refusesAChainOfTooManyOrphans() throws IOException {
        image = Images.makeSparse(
                folder,
                "5G",
                "-t ext4 -b 4096 -I 128 -N 1310720 -O ^metadata_csum,^has_journal,uninit_bg -E lazy_itable_init=1");
        Images.debugfs(image, "ssv last_orphan 32769");
        // Each inode of the groups 1 to 33 has the number of the next as its time of deletion.
        int number = 32_769;
        ByteBuffer table = LittleEndian.allocate(32_768 * 128);
        for (String block : Images.run(image, "dumpe2fs -g img 2>&1 | grep '^[0-9]' | cut -d: -f7 | sed -n 2,34p")
                .lines()
                .toList()) {
            for (int at = 0; at < table.limit(); at += 128) {
                table.putInt(at + 0x14, ++number);
            }
            write(Long.parseLong(block) * 4096, table);
        }
        assertChangeIsRefused("1,048,576 orphans");
    }
}
