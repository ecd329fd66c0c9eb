package org.platterfs.block.luks;

import java.io.IOException;
import java.time.Duration;
import java.util.Set;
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

/** LUKS1 and LUKS2. The volume inside is named {@code luks}. */
// A padded VHD starts with its content, so its driver, which is then as sure as this one, has to come first.
@Component(property = "service.ranking:Integer=-2")
public final class LuksDriver implements LayerDriver {
    static final String UNLOCK_TIME = "unlock-time";

    private static final String KEY = "volume-key";

    /** The client gives up sooner: after three prompts, or after each way of reading a key file. */
    private static final int MAX_ATTEMPTS = 8;

    @Override
    public String name() {
        return "luks";
    }

    @Override
    public Set<String> options() {
        return Set.of(UNLOCK_TIME);
    }

    @Override
    public @Nullable Recognition probe(Device device) throws IOException {
        BinaryHeader header = BinaryHeader.first(device);
        return header == null
                ? null
                : new Recognition(
                        Recognition.Confidence.PREFERRED, "luks" + header.version(), header.label(), header.uuid());
    }

    @Override
    public Layer open(Device device, LayerContext context) throws IOException {
        BinaryHeader header = BinaryHeader.first(device);
        if (header == null || (header.version() != 1 && header.version() != 2)) {
            throw new UnsupportedFeatureException("LUKS of version " + (header == null ? "none" : header.version()));
        }
        Layout layout = header.version() == 1 ? Luks1.read(device) : Luks2.read(device);
        // The key is kept, so that nobody is asked again when the image is reopened.
        byte[] key = context.retained().get(KEY) instanceof byte[] known
                        && layout.digest().matches(known)
                ? known
                : unlock(device, layout, context);
        context.retained().put(KEY, key);
        return new Payload(device, layout, SectorCipher.of(layout.cipher(), key));
    }

    private static byte[] unlock(Device device, Layout layout, LayerContext context) throws IOException {
        Duration allowed = context.duration(UNLOCK_TIME, Duration.ofSeconds(60));
        UnsupportedFeatureException skipped = null;
        int attempts = 0;
        for (byte[] passphrase;
                attempts < MAX_ATTEMPTS && (passphrase = context.passphrase(attempts)) != null;
                attempts++) {
            Layout.Attempt attempt = layout.unlock(device, passphrase, allowed);
            if (attempt.key() != null) {
                return attempt.key();
            }
            skipped = attempt.skipped();
        }
        throw skipped != null
                ? skipped
                : new VfsException(
                        Fault.LOCKED,
                        null,
                        attempts == 0 ? "it is encrypted, and no passphrase was given" : "wrong passphrase");
    }
}
