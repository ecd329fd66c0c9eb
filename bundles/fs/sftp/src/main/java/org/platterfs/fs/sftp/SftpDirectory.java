package org.platterfs.fs.sftp;

import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import org.apache.sshd.sftp.common.SftpConstants;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.Fault;
import org.platterfs.api.FileType;
import org.platterfs.api.NewNode;
import org.platterfs.api.Stat;
import org.platterfs.api.UnsupportedFeatureException;
import org.platterfs.api.VfsException;
import org.platterfs.spi.fs.DirectoryCursor;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Node;
import org.platterfs.support.remote.RemoteCache;

/** A directory. */
final class SftpDirectory extends SftpNode implements DirectoryNode {
    private static final String POSIX_RENAME = "posix-rename@openssh.com";

    SftpDirectory(SftpFilesystem filesystem, Place place, RemoteCache.Seen seen) {
        super(filesystem, place, seen);
    }

    String pathOf(String name) {
        String path = lastPath();
        return path.endsWith("/") ? path + name : path + "/" + name;
    }

    Place placeOf(String name) {
        return new Place(this, name, filesystem.keys.of(key(), name));
    }

    SftpNode child(Place place, Stat stat, RemoteCache.Stamp stamp) {
        RemoteCache.Seen seen = new RemoteCache.Seen(stat, stamp);
        return stat.isDirectory() ? new SftpDirectory(filesystem, place, seen) : new SftpNode(filesystem, place, seen);
    }

    @Override
    public @Nullable SftpNode lookup(String name) throws IOException {
        SftpNode known = filesystem.cache.recall(key(), name);
        if (known != null) {
            return known;
        }
        RemoteCache.Stamp stamp = filesystem.cache.stamp();
        Response response = filesystem.ask(new Request(SftpConstants.SSH_FXP_LSTAT).text(pathOf(name)));
        if (response.hasStatus(SftpConstants.SSH_FX_NO_SUCH_FILE)) {
            return null;
        }
        Place place = placeOf(name);
        SftpNode node = child(place, Attributes.of(response, place.key().low()), stamp);
        filesystem.cache.lookedUp(key(), name, node, stamp);
        return node;
    }

    @Override
    public DirectoryCursor list() throws IOException {
        return new SftpListing(this);
    }

    @Override
    public Node create(String name, NewNode node) throws IOException {
        if (node.type() == FileType.FILE) {
            createFile(name, node.mode(), SftpConstants.SSH_FXF_WRITE).close();
        } else {
            Request request = node.type() == FileType.DIRECTORY
                    ? Attributes.withMode(new Request(SftpConstants.SSH_FXP_MKDIR).text(pathOf(name)), node.mode())
                    // OpenSSH takes these two the other way round from the draft, and other servers have followed it.
                    : new Request(SftpConstants.SSH_FXP_SYMLINK)
                            .text(node.target())
                            .text(pathOf(name));
            unlessTaken(name, filesystem.change(request)).requireOk();
        }
        return created(name, node.type());
    }

    @Override
    public Node createToOpen(String name, NewNode node, boolean read, boolean write) throws IOException {
        int flags = SftpFile.flags(read, write);
        SftpFile.Opened opened = createFile(name, node.mode(), flags);
        try {
            SftpNode created = created(name, FileType.FILE);
            created.birth.set(new SftpFile.Birth(opened, flags));
            return created;
        } catch (IOException e) {
            opened.close();
            throw e;
        }
    }

    private SftpFile.Opened createFile(String name, int mode, int flags) throws IOException {
        Request request = new Request(SftpConstants.SSH_FXP_OPEN)
                .text(pathOf(name))
                .int32(flags | SftpConstants.SSH_FXF_CREAT | SftpConstants.SSH_FXF_EXCL);
        Connection connection = filesystem.connection();
        Response response = filesystem.change(connection, Attributes.withMode(request, mode));
        return new SftpFile.Opened(
                connection,
                unlessTaken(name, response).as(SftpConstants.SSH_FXP_HANDLE).bytes());
    }

    /** Version 3 has no status for a name that is taken. */
    private Response unlessTaken(String name, Response response) throws IOException {
        if (response.hasStatus(SftpConstants.SSH_FX_FAILURE) && lookup(name) != null) {
            throw new FileAlreadyExistsException(null);
        }
        return response;
    }

    private SftpNode created(String name, FileType type) throws IOException {
        SftpNode created = lookup(name);
        if (created == null || created.type() != type) {
            throw new VfsException(Fault.STALE, "the server does not show what was just created");
        }
        return created;
    }

    @Override
    public boolean unlink(String name, Node node) throws IOException {
        takeName(
                new Request(
                                node.type() == FileType.DIRECTORY
                                        ? SftpConstants.SSH_FXP_RMDIR
                                        : SftpConstants.SSH_FXP_REMOVE)
                        .text(pathOf(name)),
                node);
        return true;
    }

    @Override
    public boolean rename(String name, Node node, DirectoryNode target, String newName, @Nullable Node replaced)
            throws IOException {
        SftpDirectory to = (SftpDirectory) target;
        if (replaced != null && !filesystem.connection().offers(POSIX_RENAME)) {
            throw new UnsupportedFeatureException(
                    "sftp: the server cannot replace a file in one step; remove it first");
        }
        takeName(
                (replaced == null ? new Request(SftpConstants.SSH_FXP_RENAME) : Request.extended(POSIX_RENAME))
                        .text(pathOf(name))
                        .text(to.pathOf(newName)),
                replaced);
        if (node.type() == FileType.DIRECTORY) {
            filesystem.keys.directoryMoved(node.key(), key(), name, to.key(), newName);
        }
        ((SftpNode) node).moveTo(to.placeOf(newName));
        return replaced != null;
    }

    private void takeName(Request request, @Nullable Node removed) throws IOException {
        try {
            Response response = filesystem.change(request);
            if (response.hasStatus(SftpConstants.SSH_FX_FAILURE) && removed instanceof SftpDirectory directory) {
                try (DirectoryCursor entries = directory.list()) {
                    if (entries.next() != null) {
                        throw new DirectoryNotEmptyException(null);
                    }
                }
            }
            response.requireOk();
        } finally {
            filesystem.cache.unlinked();
        }
    }
}
