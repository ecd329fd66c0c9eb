package org.platterfs.core;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Set;
import org.platterfs.api.DriverInfo;
import org.platterfs.spi.Driver;
import org.platterfs.spi.block.SourceDriver;
import org.platterfs.spi.fs.FilesystemDriver;

/**
 * A driver, with what it said of itself when it came.
 *
 * @param schemes of a source driver, or of a filesystem driver that takes locations
 */
record Registration(Driver driver, DriverInfo info, Set<String> options, Set<String> schemes, boolean takesLocation) {
    static Registration of(Driver driver, DriverInfo.Kind kind, String bundle, String version, int ranking) {
        DriverInfo info = new DriverInfo(
                requireNonNull(driver.name()), kind, bundle, version, ranking, List.copyOf(driver.creates()));
        Set<String> schemes = switch (kind) {
            case SOURCE -> ((SourceDriver) driver).schemes();
            case FILESYSTEM -> ((FilesystemDriver) driver).schemes();
            case LAYER -> Set.of();
        };
        boolean takesLocation = kind == DriverInfo.Kind.FILESYSTEM && ((FilesystemDriver) driver).takesLocation();
        return new Registration(driver, info, Set.copyOf(driver.options()), Set.copyOf(schemes), takesLocation);
    }

    String name() {
        return info.name();
    }

    DriverInfo.Kind kind() {
        return info.kind();
    }
}
