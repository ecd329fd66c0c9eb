package org.platterfs.spi;

/**
 * What a probe found.
 *
 * @param type the format as users know it, such as {@code ext4} or {@code gpt}
 * @param label may be empty
 * @param uuid as {@code blkid} writes it; may be empty
 */
public record Recognition(Confidence confidence, String type, String label, String uuid) {
    /**
     * How sure a probe is. A device gets the surest layer and the surest filesystem, but no filesystem that is less sure
     * than its layer.
     */
    public enum Confidence {
        /** A hint that any other driver may overrule. */
        WEAK,
        /** No magic number, but fields that make sense together. */
        LIKELY,
        /** A magic number, and fields that make sense. */
        STRONG,
        /** As strong, and right even where another format is strong too: a VM disk, or UDF beside ISO 9660. */
        PREFERRED,
        /** Right whatever the device starts with, since that is its content: a fixed VHD, which has only a footer. */
        ENCLOSING
    }

    /** Returns a recognition without label or UUID. */
    public static Recognition of(Confidence confidence, String type) {
        return new Recognition(confidence, type, "", "");
    }
}
