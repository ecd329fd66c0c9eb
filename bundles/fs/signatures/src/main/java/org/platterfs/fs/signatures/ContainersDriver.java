package org.platterfs.fs.signatures;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.platterfs.api.Fault;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.spi.Device;
import org.platterfs.spi.Recognition;
import org.platterfs.spi.block.Layer;
import org.platterfs.spi.block.LayerContext;
import org.platterfs.spi.block.LayerDriver;

/** Recognises disk containers that no driver reads. As a layer, it keeps their own bytes from being taken for a raw disk. */
@Component
public final class ContainersDriver implements LayerDriver {
    private static final String QEMU_HINT = " (qemu-img converts it)";

    private static final List<Signature> ALL = List.of(
            new Signature("android-sparse", "an Android sparse image (simg2img unpacks it)").hex(0, "3aff26ed0100"),
            new Signature("ewf", "an Expert Witness (E01) image").text(0, "EVF\t\r\n"),
            new Signature("qed", "a QED disk" + QEMU_HINT).text(0, "QED\0"),
            new Signature("parallels", "a Parallels disk" + QEMU_HINT).text(0, "WithoutFreeSpace"),
            new Signature("parallels", "a Parallels disk" + QEMU_HINT).text(0, "WithouFreSpacExt"),
            new Signature("bochs", "a Bochs disk" + QEMU_HINT).text(0, "Bochs Virtual HD Image"),
            new Signature("dmg", "an Apple disk image" + QEMU_HINT)
                    .text(-512, "koly")
                    .hex(-508, "0000000400000200"));

    @Override
    public String name() {
        return "signatures";
    }

    @Override
    public @Nullable Recognition probe(Device device) throws IOException {
        Finding finding = Signature.first(ALL, device);
        return finding == null
                ? null
                : Recognition.of(
                        Recognition.Confidence.PREFERRED, finding.recognition().type());
    }

    @Override
    public Layer open(Device device, LayerContext context) throws IOException {
        Finding finding = Signature.first(ALL, device);
        throw finding == null
                ? new VfsException(Fault.UNRECOGNISED)
                : new UnsupportedFeatureException(finding.description());
    }
}
