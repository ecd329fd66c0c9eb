package org.platterfs.api;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Attributes to set. Those that are null stay as they are. A time is rounded down, and clamped, to what the format
 * holds; a kind of time that the format lacks is ignored.
 *
 * @param mode the twelve permission bits
 */
public record AttributeChange(
        @Nullable Integer mode,
        @Nullable Long uid,
        @Nullable Long gid,
        @Nullable Instant modified,
        @Nullable Instant accessed,
        @Nullable Instant created) {

    /** Changes nothing: the start of a chain of {@code with} calls. */
    public static final AttributeChange NONE = new AttributeChange(null, null, null, null, null, null);

    /** Returns a copy that also sets the permission bits. */
    public AttributeChange withMode(int bits) {
        return new AttributeChange(bits & 07777, uid, gid, modified, accessed, created);
    }

    /** Returns a copy that also sets the user, the group or both. */
    public AttributeChange withOwner(@Nullable Long user, @Nullable Long group) {
        return new AttributeChange(mode, user, group, modified, accessed, created);
    }

    /** Returns a copy that also sets the time of modification. */
    public AttributeChange withModified(@Nullable Instant time) {
        return new AttributeChange(mode, uid, gid, time, accessed, created);
    }

    /** Returns a copy that also sets the time of access. */
    public AttributeChange withAccessed(@Nullable Instant time) {
        return new AttributeChange(mode, uid, gid, modified, time, created);
    }

    /** Returns a copy that also sets the time of creation. */
    public AttributeChange withCreated(@Nullable Instant time) {
        return new AttributeChange(mode, uid, gid, modified, accessed, time);
    }

    /** Returns whether it changes nothing. */
    public boolean isEmpty() {
        return mode == null && uid == null && gid == null && modified == null && accessed == null && created == null;
    }
}
