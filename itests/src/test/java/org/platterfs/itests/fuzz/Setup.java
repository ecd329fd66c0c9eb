package org.platterfs.itests.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.platterfs.spi.Driver;

/** A target's working folder, with a copy of its script and the fixtures that the script made. */
record Setup(Path folder) {
    Path fixtures() {
        return folder.resolve("fixtures");
    }

    /** Returns the words of the script's line {@code # KEY: ...}. */
    List<String> words(String key) throws IOException {
        String start = "# " + key + ": ";
        return Files.readAllLines(folder.resolve("script")).stream()
                .filter(line -> line.startsWith(start))
                .flatMap(line -> List.of(line.substring(start.length()).split(" +")).stream())
                .toList();
    }

    /** Makes the drivers of the line {@code # drivers:}, whose classes are named from {@code org.platterfs} down. */
    List<Driver> drivers() throws IOException, ReflectiveOperationException {
        List<Driver> drivers = new ArrayList<>();
        for (String name : words("drivers")) {
            drivers.add(Class.forName("org.platterfs." + name)
                    .asSubclass(Driver.class)
                    .getConstructor()
                    .newInstance());
        }
        return drivers;
    }

    Target target() throws IOException, ReflectiveOperationException {
        return Class.forName(
                        Target.class.getPackageName() + "." + words("target").get(0))
                .asSubclass(Target.class)
                .getDeclaredConstructor(Setup.class)
                .newInstance(this);
    }
}
