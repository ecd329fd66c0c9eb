package org.platterfs.api;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The name of a file that may or may not exist: an immutable sequence of names below a starting directory. Each
 * operation walks it anew. {@code toString} gives it as the user wrote it. Names that are not valid Unicode are escaped
 * as {@link Names} describes.
 *
 * <p>Operations that take {@link LinkOption}s follow a final symbolic link unless told not to. Those that create, delete
 * or rename never do.
 */
@ProviderType
public interface VfsPath {
    /** Returns the last name, or the empty string for a starting directory such as {@code disk.img:/}. */
    String name();

    /** Returns this path without its last name, or null for a starting directory. */
    @Nullable
    VfsPath parent();

    /**
     * Returns the path of one entry of this directory.
     *
     * @throws IllegalArgumentException unless {@link Names#isValid} accepts the name
     */
    VfsPath child(String name);

    /** Resolves names that are separated by slashes. A leading slash means this path's root. Colons mean nothing. */
    VfsPath resolve(String path);

    /** Returns the same file's absolute path, with no link, {@code .} or {@code ..} in it. */
    VfsPath realPath(LinkOption... options) throws IOException;

    /** Returns the file's attributes. */
    Stat stat(LinkOption... options) throws IOException;

    /** Returns the file's attributes, or null if it does not exist. */
    @Nullable
    Stat statIfExists(LinkOption... options) throws IOException;

    /** Describes the filesystem that holds the file. */
    VolumeInfo volume() throws IOException;

    /**
     * Opens a file with {@link StandardOpenOption}s and {@link LinkOption#NOFOLLOW_LINKS}, which mean what they mean to
     * {@link FileChannel#open}. A new file gets mode 0644.
     */
    OpenFile open(OpenOption... options) throws IOException;

    /** Opens a file as {@link #open(OpenOption...)} does. A new file gets the given permission bits. */
    OpenFile open(Set<? extends OpenOption> options, int mode) throws IOException;

    /**
     * Reads the start of a regular file, until the buffer is full or the file ends. For a small file this is much quicker
     * than opening it.
     *
     * @return how many bytes it read
     */
    int read(ByteBuffer destination, LinkOption... options) throws IOException;

    /**
     * Creates a regular file, writes the buffer's remaining bytes to it, and changes its attributes. For a small file this
     * is much quicker than opening it. If a step fails, the file is removed again.
     *
     * @param mode the permission bits, as for {@link NewNode}
     * @throws java.nio.file.FileAlreadyExistsException if the name is taken, even by a link that leads nowhere
     */
    void createFile(int mode, ByteBuffer content, AttributeChange change) throws IOException;

    /** Opens a directory. Paths that start from it skip the walk to it, and stay with it if it moves. */
    OpenDirectory openDirectory(LinkOption... options) throws IOException;

    /** Starts to list a directory. The entries' paths are children of this one. */
    Listing list() throws IOException;

    /**
     * Asks a directory's filesystem for what lies below it, at any depth, and may meet a query. All that does is there, and
     * perhaps more, so the caller checks each result. No link is followed.
     *
     * @return null if the filesystem cannot answer, so that the caller has to walk the tree
     */
    @Nullable
    Listing search(FileQuery query) throws IOException;

    /** Returns the target of a symbolic link. */
    String readLink() throws IOException;

    /**
     * Creates a file of any type.
     *
     * @throws VfsException {@link Fault#NOT_KEPT} if the filesystem has no such files
     */
    void create(NewNode node) throws IOException;

    /** Makes this path another name of an existing file, which is not followed if it is a link. */
    void createLink(VfsPath existing) throws IOException;

    /** Removes a file or an empty directory. An open file stays readable until it is closed. */
    void delete() throws IOException;

    /**
     * Renames a file within its filesystem, in one step.
     *
     * @param replace whether an existing file, or an empty directory in the case of a directory, gives way
     * @throws VfsException {@link Fault#CROSS_DEVICE} if the target is on another filesystem
     */
    void renameTo(VfsPath target, boolean replace) throws IOException;

    /**
     * Changes mode, owner or times.
     *
     * @throws VfsException {@link Fault#NOT_KEPT} if the filesystem has no modes or no owners
     */
    void setAttributes(AttributeChange change, LinkOption... options) throws IOException;

    /** Returns the names of the extended attributes, with their namespaces: {@code user.comment}. */
    List<String> listXattrs(LinkOption... options) throws IOException;

    /** Returns the value of an extended attribute, or null if the file has none of that name. */
    byte @Nullable [] getXattr(String name, LinkOption... options) throws IOException;

    /** Sets an extended attribute, or removes it if the value is null. */
    void setXattr(String name, byte @Nullable [] value, LinkOption... options) throws IOException;
}
