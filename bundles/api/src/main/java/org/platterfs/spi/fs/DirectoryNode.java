package org.platterfs.spi.fs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;
import org.platterfs.api.AttributeChange;
import org.platterfs.api.Fault;
import org.platterfs.api.FileQuery;
import org.platterfs.api.NewNode;
import org.platterfs.api.VfsException;
import org.platterfs.api.VfsPath;

/** A directory. It is never asked about {@code .} or {@code ..}. */
@ConsumerType
public interface DirectoryNode extends Node {
    /** Returns the node of a name, or null if there is none. A name that the format cannot hold has none. Lock: shared. */
    @Nullable
    Node lookup(String name) throws IOException;

    /** Starts to read the entries. Lock: shared. */
    DirectoryCursor list() throws IOException;

    /**
     * Starts on what {@link VfsPath#search} returns, or returns null if the driver has no quicker way than a walk. An entry's
     * name is its path from this directory, with slashes. Lock: shared.
     */
    default @Nullable DirectoryCursor search(FileQuery query) throws IOException {
        return null;
    }

    /**
     * Creates a file under a name that is free. Lock: exclusive.
     *
     * @throws VfsException {@link Fault#INVALID_NAME}, {@link Fault#NAME_TOO_LONG} or {@link Fault#NO_SPACE}, having
     *     left nothing behind
     */
    default Node create(String name, NewNode node) throws IOException {
        throw new VfsException(Fault.READ_ONLY);
    }

    /**
     * Creates a regular file, as {@link #create} does, that is about to be {@linkplain DirectFile#open opened} in this way. A
     * driver that can do both in one step keeps the handle for that call. Lock: exclusive.
     */
    default Node createToOpen(String name, NewNode node, boolean read, boolean write) throws IOException {
        return create(name, node);
    }

    /**
     * Creates a regular file, writes its content and {@linkplain Node#setAttributes sets its attributes}, if the driver has
     * a quicker way than those steps. A failure leaves nothing behind. Lock: exclusive.
     *
     * @return false if it has done nothing, so that the core has to take the steps
     */
    default boolean createWhole(String name, NewNode node, ByteBuffer content, AttributeChange change)
            throws IOException {
        return false;
    }

    /** Gives a node that is no directory a further name, which is free. Lock: exclusive. */
    default void link(String name, Node node) throws IOException {
        throw new VfsException(Fault.READ_ONLY);
    }

    /** Takes a link, under a name that is free, to a {@linkplain Node#hostFile host file} of another filesystem. Lock: exclusive. */
    default void linkHostFile(String name, Path file) throws IOException {
        throw new VfsException(Fault.CROSS_DEVICE);
    }

    /**
     * Removes the entry of a file or of an empty directory, but frees nothing of the node. If that was its last name, the
     * core goes on to call {@link Node#delete}, or first {@link Node#orphan}. Lock: exclusive.
     *
     * @param node what the name stands for
     * @return whether that was the node's last name
     */
    default boolean unlink(String name, Node node) throws IOException {
        throw new VfsException(Fault.READ_ONLY);
    }

    /**
     * Moves an entry, whole or not at all. Lock: exclusive.
     *
     * @param node what {@code name} stands for
     * @param target this or another directory
     * @param replaced what {@code newName} stands for, which is unlinked as by {@link #unlink}; null if the name is free,
     *     or is only another spelling of {@code name}
     * @return whether that was the last name of {@code replaced}
     */
    default boolean rename(String name, Node node, DirectoryNode target, String newName, @Nullable Node replaced)
            throws IOException {
        throw new VfsException(Fault.READ_ONLY);
    }
}
