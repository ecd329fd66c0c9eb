package org.platterfs.support.conformance;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.api.OpenFile;

/** The contract of a driver for a VM disk that QEMU knows. {@code qemu-img} makes the image and judges what is written. */
public abstract class QemuContract extends WritableLayerContract {
    private final String format;
    private final String options;

    /**
     * For subclasses.
     *
     * @param format as QEMU names it
     * @param options for {@code qemu-img convert}
     */
    protected QemuContract(String format, String options) {
        this.format = format;
        this.options = options;
    }

    @Override
    protected Path image(Path raw, Path folder) throws IOException {
        NativeTools.require("qemu-img");
        NativeTools.sh(folder, "qemu-img convert -f raw -O " + format + " " + options + " \"$1\" disk", raw);
        return folder.resolve("disk");
    }

    @Override
    protected void checkAndExtract(Path image, Path raw) throws IOException {
        // 63 is how qemu-img says that it has no checks for a format.
        String script = "qemu-img check -f $1 \"$2\" || [ $? = 63 ]; qemu-img convert -f $1 -O raw \"$2\" \"$3\"";
        NativeTools.sh(requireNonNull(image.getParent()), script, format, image, raw);
    }

    @Test
    final void theDiskEndsWhereQemuSays(@TempDir Path folder) throws IOException {
        checkAndExtract(image(), folder.resolve("raw"));
        try (Rig rig = rig();
                OpenFile disk = rig.session().openVolume(image().toString(), false)) {
            assertThat(disk.size()).isEqualTo(Files.size(folder.resolve("raw")));
        }
    }

    @Test
    final void qemuReadsWhatItCreates(@TempDir Path folder) throws IOException {
        Path raw = Files.write(folder.resolve("raw"), original());
        Patches.resize(raw, 70 << 20);
        for (String type : driver().creates()) {
            Path image = folder.resolve(type);
            try (Rig rig = rig()) {
                rig.session().begin();
                rig.session().createImage(image.toString(), Files.size(raw), type, false);
                try (OpenFile from = rig.session().openVolume(raw.toString(), false);
                        OpenFile to = rig.session().openVolume(image.toString(), true)) {
                    from.copyTo(0, Long.MAX_VALUE, to);
                }
                rig.session().commit();
            }
            checkAndExtract(image, folder.resolve("back"));
            NativeTools.sh(folder, "cmp raw back; [ $(du -k $1 | cut -f1) -lt 4000 ]", type);
        }
    }
}
