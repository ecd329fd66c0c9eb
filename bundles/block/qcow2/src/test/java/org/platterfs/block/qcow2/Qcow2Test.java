package org.platterfs.block.qcow2;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.spi.block.LayerDriver;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.QemuContract;

class Qcow2Test {
    private abstract static class Variant extends QemuContract {
        Variant(String options) {
            super("qcow2", options);
        }

        @Override
        protected LayerDriver driver() {
            return new Qcow2Driver();
        }
    }

    @Nested
    class Plain extends Variant {
        Plain() {
            super("");
        }

        private long offsetAt(Path file, long at) throws IOException {
            return ByteBuffer.wrap(Patches.read(file, at, 8)).getLong() & L2Entry.OFFSET_MASK;
        }

        /** After the header come the refcount table and block, the L1 and L2 tables, and the data. Each has a count of 1. */
        @ParameterizedTest
        @ValueSource(longs = {1, 2, 3, 4, 6})
        void aClusterOnAnotherPartIsNotWrittenTo(long cluster) throws IOException {
            for (long flag : new long[] {L2Entry.COPIED, 0}) {
                Path copy = copyOfImage();
                Patches.write(
                        copy,
                        offsetAt(copy, offsetAt(copy, 40)),
                        ByteBuffer.allocate(8).putLong(cluster << 16 | flag).array());
                assertWriteIsRefused(copy, "overlaps");
            }
        }

        @Test
        void aClusterThatLostItsCountIsNotGivenAway() throws IOException {
            Path copy = copyOfImage();
            Patches.write(copy, offsetAt(copy, offsetAt(copy, 40)), new byte[8]);
            Patches.write(copy, offsetAt(copy, offsetAt(copy, Header.REFCOUNT_TABLE_OFFSET)) + 2 * 6, new byte[2]);
            assertWriteIsRefused(copy, "in use, but its refcount is 0");
        }
    }

    /** Its refcount table covers 2 MiB at a time, so writing has to grow it. */
    @Nested
    class SmallClustersWideCounts extends Variant {
        SmallClustersWideCounts() {
            super("-o cluster_size=512,refcount_bits=64");
        }
    }

    @Nested
    class Version2Deflate extends Variant {
        Version2Deflate() {
            super("-c -o compat=0.10");
        }
    }

    @Nested
    class ZstdWithASnapshot extends Variant {
        ZstdWithASnapshot() {
            super("-c -o compression_type=zstd,refcount_bits=8,cluster_size=16K");
        }

        @Override
        protected Path image(Path raw, Path folder) throws IOException {
            Path image = super.image(raw, folder);
            NativeTools.sh(folder, "qemu-img snapshot -c before disk; cp \"$1\" original", raw);
            return image;
        }

        @Override
        protected void checkAndExtract(Path image, Path raw) throws IOException {
            super.checkAndExtract(image, raw);
            if (Files.exists(image.resolveSibling("original"))) {
                NativeTools.sh(
                        image.getParent(), "qemu-img convert -l before disk \"$1.old\"; cmp \"$1.old\" original", raw);
            }
        }
    }

    /** The backing file is shorter than the disk, and holds bytes that zero clusters have to hide. */
    @Nested
    class SubclustersOverABackingChain extends Variant {
        SubclustersOverABackingChain() {
            super("");
        }

        @Override
        protected Path image(Path raw, Path folder) throws IOException {
            NativeTools.require("qemu-img", "qemu-io");
            NativeTools.sh(folder, """
                    head -c 4300K "$1" > base
                    qemu-io -f raw -c 'write -P 7 2M 100K' -c 'write -P 8 20K 6K' base
                    qemu-img create -f qcow2 -b base -F raw middle 6M
                    qemu-img create -f qcow2 -o extended_l2=on,refcount_bits=2 -b middle -F qcow2 disk
                    dd if="$1" of=piece bs=2K skip=10 count=3
                    tail -c 4K "$1" > end
                    qemu-io -c 'write -z 2M 100K' -c 'write -s piece 20K 6K' -c 'write -s end 6140K 4K' disk
                    qemu-img compare -F raw disk "$1"
                    """, raw);
            return folder.resolve("disk");
        }
    }
}
