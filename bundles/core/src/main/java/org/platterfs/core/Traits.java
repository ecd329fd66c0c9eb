package org.platterfs.core;

import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;
import org.platterfs.api.Feature;
import org.platterfs.spi.fs.Filesystem;

/**
 * What an open filesystem said of itself. It is kept while the driver is away, and is read with no lock.
 *
 * @param ownTransactions whether the driver, and not the core, can roll it back
 * @param entryLifetimeNanos {@link Long#MAX_VALUE} if a look-up holds for ever
 */
record Traits(Set<Feature> features, boolean ownTransactions, long entryLifetimeNanos, boolean concurrent) {
    static Traits of(Filesystem opened, boolean onDevice) {
        Set<Feature> features = EnumSet.noneOf(Feature.class);
        features.addAll(opened.features());
        boolean ownTransactions = features.contains(Feature.TRANSACTIONS);
        if (onDevice) {
            features.add(Feature.TRANSACTIONS);
        }
        Duration lifetime = opened.entryLifetime();
        return new Traits(
                Collections.unmodifiableSet(features),
                ownTransactions,
                lifetime == null ? Long.MAX_VALUE : lifetime.toNanos(),
                opened.isConcurrent());
    }
}
