package org.platterfs.core;

import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Objects;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;

/** Finds the files that an image names, and keeps it from reaching any that the user did not mean to give it. */
final class RelatedFiles {
    /** The option that lifts the rule. */
    static final String ALLOW_OUTSIDE = "allow-outside";

    private RelatedFiles() {}

    /**
     * Resolves a name against an image's folder.
     *
     * @param role what the file is to the image, for messages
     */
    static Location resolve(Location image, String name, String role, boolean allowOutside) throws IOException {
        try {
            return image instanceof Location.InMount inMount
                    ? inMount(inMount, name, role, allowOutside)
                    : atUrl(((Location.Url) image).url(), name, role, allowOutside);
        } catch (NoSuchFileException | NotDirectoryException e) {
            throw new NoSuchFileException(null, null, "its " + role + " " + name + " does not exist");
        }
    }

    private static Location inMount(Location.InMount image, String name, String role, boolean allowOutside)
            throws IOException {
        Place start = name.startsWith("/") ? image.root() : image.folder();
        Walk.Target target = new Walk(Walk.Purpose.FIND).to(start, image.root(), Walk.split(name), true, null);
        Place folder = target.directory();
        if (!allowOutside && (folder == null || !folder.isWithin(image.folder()))) {
            throw outside(name, role);
        }
        return Location.InMount.of(target, image.root());
    }

    private static Location atUrl(URI image, String name, String role, boolean allowOutside) throws IOException {
        URI resolved;
        try {
            resolved = image.resolve(new URI(null, null, name.startsWith("/") ? name : "./" + name, null))
                    .normalize();
        } catch (URISyntaxException e) {
            throw new VfsException(Fault.INVALID_NAME, "its " + role + " " + name);
        }
        boolean sameServer = Objects.equals(resolved.getRawAuthority(), image.getRawAuthority());
        boolean inside = resolved.toString().startsWith(image.resolve(".").toString())
                && !resolved.getPath().contains("/../");
        if (!sameServer || (!allowOutside && !inside)) {
            throw outside(name, role);
        }
        return new Location.Url(resolved);
    }

    private static VfsException outside(String name, String role) {
        return new VfsException(
                Fault.NOT_PERMITTED,
                null,
                "its " + role + " " + name + " lies outside its folder; if you trust the image, give the option "
                        + ALLOW_OUTSIDE);
    }
}
