package org.platterfs.block.qcow2;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.platterfs.api.OpenFile;
import org.platterfs.api.Session;
import org.platterfs.support.conformance.NativeTools;
import org.platterfs.support.conformance.Patches;
import org.platterfs.support.conformance.Rig;

class RefusalsTest {
    @TempDir
    Path folder;

    private void make(String script) throws IOException {
        NativeTools.require("qemu-img");
        NativeTools.sh(folder, script);
    }

    private long open(String name, boolean writable, Map<String, String> options) throws IOException {
        try (Rig rig = Rig.with(new Qcow2Driver());
                Session session = rig.newSession(options)) {
            return session.openVolume(folder.resolve(name).toString(), writable).size();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"$PWD/secret", "../secret", "link"})
    void aBackingFileOutsideTheFolderNeedsTheOption(String name) throws IOException {
        make("truncate -s 1M secret; mkdir in; ln -s ../secret in/link; qemu-img create -f qcow2 -F raw -b " + name
                + " in/disk");
        assertThatThrownBy(() -> open("in/disk", false, Map.of()))
                .hasMessageContainingAll("backing file", "outside", "allow-outside");
        assertThat(open("in/disk", false, Map.of("allow-outside", ""))).isEqualTo(1 << 20);
    }

    @Test
    void aRawBackingFileIsNotLookedInto() throws IOException {
        make("qemu-img create -f qcow2 inner 1G; qemu-img create -f qcow2 -F raw -b inner disk");
        try (Rig rig = Rig.with(new Qcow2Driver());
                OpenFile disk = rig.session().openVolume(folder + "/disk", false)) {
            // The disk inside is then an image itself, which the device tree goes on into.
            assertThat(rig.session().devices(folder + "/disk").children().get(0).layer())
                    .isEqualTo("qcow2");
            assertThat(disk.size()).isEqualTo(1 << 30);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "qemu-img create -f qcow2 -u -F qcow2 -b other disk 1M; qemu-img create -f qcow2 -u -F qcow2 -b disk other 1M | loops",
                "qemu-img create -f qcow2 -u -F raw -b gone disk 1M | backing file gone does not exist",
                "qemu-img create -f qcow2 -o data_file=data disk 1M | external data file",
                "qemu-img create -f qcow2 --object secret,id=k,data=x -o encrypt.format=aes,encrypt.key-secret=k disk 1M | encryption",
                "qemu-img create -f qcow disk 1M | qcow version 1",
                "qemu-img create -f qcow2 disk 1M; qemu-img bitmap --add disk b | dirty bitmaps"
            })
    void isRefusedByName(String script, String message) throws IOException {
        make(script);
        assertThatThrownBy(() -> open("disk", true, Map.of())).hasMessageContaining(message);
    }

    @Test
    @Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void refcountsThatGoOnFarPastTheFileEndTheWrite() throws IOException {
        make("qemu-img create -f qcow2 -o refcount_bits=1 disk 1M");
        Path disk = folder.resolve("disk");
        byte[] full = new byte[65_536];
        Arrays.fill(full, (byte) -1);
        // Clusters 1 and 2 are the refcount table and its first block.
        Patches.write(
                disk,
                65_536 + 8,
                ByteBuffer.allocate(16).putLong(4 << 16).putLong(5 << 16).array());
        for (int cluster : new int[] {2, 4, 5}) {
            Patches.write(disk, cluster << 16, full);
        }
        assertThatThrownBy(() -> {
                    try (Rig rig = Rig.with(new Qcow2Driver());
                            OpenFile volume = rig.session().openVolume(disk.toString(), true)) {
                        volume.write(ByteBuffer.wrap(new byte[] {1}), 0);
                    }
                })
                .hasMessageContaining("past the end of the file");
    }
}
