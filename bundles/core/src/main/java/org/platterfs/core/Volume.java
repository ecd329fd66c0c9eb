package org.platterfs.core;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.core.store.DeviceHandle;
import org.platterfs.core.store.ForwardingStore;
import org.platterfs.core.store.FreshSpace;
import org.platterfs.core.store.Store;
import org.platterfs.spi.Recognition;

/** One device of a device tree. It is used under the domain's exclusive lock, but for its store. */
final class Volume {
    /** For handles whose writes reach no image. */
    static final DeviceHandle.WriteListener UNHEARD = new DeviceHandle.WriteListener() {
        @Override
        public void writing() {}

        @Override
        public void failed(IOException cause) {}
    };

    private static final int MAX_DEPTH = 16;

    final Image image;
    final Binding provider;
    final String name;

    /** What stands for it after the source's colon. */
    final String selector;

    /** What stands for it in messages. */
    final String displayName;

    final FreshSpace freshSpace;
    final List<MountedFilesystem> filesystems = new ArrayList<>();
    final Store store = new ForwardingStore() {
        @Override
        protected Store current() throws IOException {
            Store now = content;
            if (now == null) {
                throw new VfsException(Fault.STALE, displayName + " is no longer there");
            }
            return now;
        }
    };

    private final @Nullable Volume parent;
    private final int depth;
    private volatile @Nullable Store content;
    private int sectorSize = 512;
    private @Nullable String readOnlyBecause;
    private Map<String, String> properties = Map.of();
    private @Nullable Probe probe;
    private @Nullable LayerBinding layer;

    /** Makes the root of a tree. */
    Volume(Image image, String name, Binding provider) {
        this(image, provider, null, name, "", name);
    }

    private Volume(
            Image image, Binding provider, @Nullable Volume parent, String name, String selector, String displayName) {
        this.image = image;
        this.provider = provider;
        this.parent = parent;
        this.name = name;
        this.selector = selector;
        this.displayName = displayName;
        this.depth = parent == null ? 0 : parent.depth + 1;
        this.freshSpace = image.domain.transaction.newFreshSpace();
    }

    Volume newChild(LayerBinding by, String childName, String layerType) throws CorruptException {
        CorruptException.requireRange("the depth of devices in " + image.name, depth + 1L, 0, MAX_DEPTH);
        image.countVolume();
        if (childName.isEmpty()) {
            return new Volume(image, by, this, "", selector, displayName + " [" + layerType + "]");
        }
        // A name with a slash, such as that of a logical volume, says enough by itself.
        String path = selector.isEmpty() || childName.contains("/") ? childName : selector + ":" + childName;
        return new Volume(image, by, this, childName, path, image.name + ":" + path);
    }

    /** Takes the bytes from a provider that has just opened, or loses them with null. */
    void bind(@Nullable Store bytes, int sectorBytes, @Nullable String whyReadOnly) {
        content = bytes;
        sectorSize = sectorBytes;
        readOnlyBecause = whyReadOnly;
    }

    void setProperties(Map<String, String> given) {
        properties = given;
    }

    Map<String, String> properties() {
        return properties;
    }

    int sectorSize() {
        return sectorSize;
    }

    void ensureReady() throws IOException {
        provider.ensureOpen();
    }

    /** Returns why it cannot be written as it is open now, or null if it can. */
    @Nullable
    String whyReadOnly() {
        if (!image.isWritable() || (provider instanceof MountedFilesystem outer && !outer.isWritable())) {
            return image.name + " is open for reading";
        }
        String below = parent == null ? null : parent.whyReadOnly();
        return below != null ? below : readOnlyBecause;
    }

    /** Makes the volume writable, or says why it cannot be. */
    void makeWritable() throws IOException {
        image.makeWritable();
        if (provider instanceof MountedFilesystem outer) {
            outer.access.acquire();
        }
        ensureReady();
        String reason = whyReadOnly();
        if (reason != null) {
            throw new VfsException(Fault.READ_ONLY, reason);
        }
    }

    DeviceHandle handle(Store over, FreshSpace fresh, DeviceHandle.WriteListener listener) {
        return new DeviceHandle(displayName, over, sectorSize, image.domain.core.caches, fresh, listener);
    }

    /** Returns what the drivers make of it. They are asked again whenever one has come or gone. */
    Probe probe() throws IOException {
        ensureReady();
        if (probe == null || !probe.isCurrent(image.domain.core.drivers)) {
            probe = Probe.of(this, probe);
        }
        return probe;
    }

    /** Forgets what was found on it, because it is being overwritten. Nothing is mounted from it. */
    void forgetContent() {
        image.domain.retire(binding -> binding instanceof LayerBinding other && other.volume.isWithin(this));
        probe = null;
        layer = null;
    }

    void forgetProbe() {
        probe = null;
    }

    /** Says that its raw bytes are about to be overwritten, so that nothing known of them holds. */
    void overwrittenRaw() {
        forgetContent();
        if (!image.unborn) {
            image.domain.transaction.distrustFreeSpace();
        }
    }

    void requireUnmounted() throws VfsException {
        image.domain.retireUnused();
        for (Binding binding : image.domain.bindings) {
            if (binding instanceof MountedFilesystem mounted && mounted.overlaps(this)) {
                throw new VfsException(Fault.BUSY, mounted.spec.source() + " is mounted");
            }
        }
    }

    /** Returns how a user would name it. */
    String sourceName() {
        return selector.isEmpty() ? image.name : image.name + ":" + selector;
    }

    boolean isWithin(Volume other) {
        return this == other || (parent != null && parent.isWithin(other));
    }

    /** Returns the layer on it, not yet opened, or null if there is none. */
    @Nullable
    LayerBinding layer() throws IOException {
        if (layer == null) {
            Probe.Match match = probe().layer();
            return match == null
                    ? null
                    : layer(match.driver(), match.recognition().type());
        }
        return layer;
    }

    /** Returns the layer on it, which is the named driver's unless it has one already. */
    LayerBinding layer(String driver, String type) {
        if (layer == null) {
            layer = new LayerBinding(this, driver, type);
            image.domain.bindings.add(layer);
        }
        return layer;
    }

    List<Volume> children() throws IOException {
        LayerBinding found = layer();
        return found == null ? List.of() : found.children();
    }

    /** Returns the disk inside this volume's containers, or the volume itself if it is no container. */
    Volume unwrapped() throws IOException {
        Probe.Match match = probe().layer();
        if (match == null || match.recognition().confidence().compareTo(Recognition.Confidence.PREFERRED) < 0) {
            return this;
        }
        List<Volume> children = children();
        return children.size() == 1 && children.get(0).name.isEmpty()
                ? children.get(0).unwrapped()
                : this;
    }
}
