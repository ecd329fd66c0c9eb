package org.platterfs.fs.sftp;

import java.io.IOException;
import java.nio.file.NotDirectoryException;
import java.time.Duration;
import java.util.Set;
import org.apache.sshd.sftp.common.SftpConstants;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;
import org.platterfs.api.Fault;
import org.platterfs.api.Feature;
import org.platterfs.api.Space;
import org.platterfs.api.Stat;
import org.platterfs.api.VfsException;
import org.platterfs.spi.DriverContext;
import org.platterfs.spi.fs.DirectoryNode;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.NodeKey;
import org.platterfs.support.remote.RemoteCache;

/** A directory of an SSH server, and all below it. */
final class SftpFilesystem implements Filesystem {
    private static final String STATVFS = "statvfs@openssh.com";

    final RemoteCache<SftpNode> cache;
    final Keys keys;
    private final Login login;
    private final String rootPath;
    private Connection connection;

    private SftpFilesystem(Login login, Account account, DriverContext context) throws IOException {
        this.login = login;
        cache = new RemoteCache<>(context);
        keys = new Keys(context);
        connection = login.connect();
        rootPath = connection
                .call(new Request(SftpConstants.SSH_FXP_REALPATH).text(account.directory()))
                .onlyName();
    }

    static Filesystem open(Account account, DriverContext context) throws IOException {
        Login login = new Login(account, context);
        try {
            return new SftpFilesystem(login, account, context);
        } catch (IOException e) {
            login.close();
            throw e;
        }
    }

    /** Returns the connection, or a new one if that has failed. */
    synchronized Connection connection() throws IOException {
        if (!connection.isOpen()) {
            connection.drop();
            connection = login.connect();
        }
        return connection;
    }

    /** Sends a request that may run twice. */
    Response ask(Request request) throws IOException {
        try {
            return connection().call(request);
        } catch (Connection.Lost e) {
            return connection().call(request);
        }
    }

    /** Sends a request that must not run twice. */
    Response change(Request request) throws IOException {
        return change(connection(), request);
    }

    Response change(Connection on, Request request) throws IOException {
        try {
            return on.call(request);
        } catch (Connection.Lost e) {
            throw new VfsException(Fault.IO, null, e.getReason() + "; the change may or may not have been made");
        } finally {
            cache.changed();
        }
    }

    @Override
    public DirectoryNode root() throws IOException {
        RemoteCache.Stamp stamp = cache.stamp();
        Stat stat = Attributes.of(ask(new Request(SftpConstants.SSH_FXP_STAT).text(rootPath)), 1);
        if (!stat.isDirectory()) {
            throw new NotDirectoryException(null);
        }
        return new SftpDirectory(
                this, new SftpNode.Place(null, rootPath, NodeKey.of(1)), new RemoteCache.Seen(stat, stamp));
    }

    @Override
    public Set<Feature> features() {
        return Set.of(Feature.MODES, Feature.OWNERS, Feature.SYMLINKS, Feature.HOLES);
    }

    @Override
    public Space space() throws IOException {
        if (!connection().offers(STATVFS)) {
            return Space.of(512, 0, 0);
        }
        Response in = ask(Request.extended(STATVFS).text(rootPath)).as(SftpConstants.SSH_FXP_EXTENDED_REPLY);
        in.int64();
        int unit = (int) CorruptException.requireRange("sftp: the size of a block", in.int64(), 1, Integer.MAX_VALUE);
        return new Space(unit, in.int64() * unit, in.int64() * unit, in.int64() * unit, in.int64(), in.int64());
    }

    @Override
    public Duration entryLifetime() {
        return Duration.ZERO;
    }

    @Override
    public boolean isConcurrent() {
        return true;
    }

    @Override
    public @Nullable String whyReadOnly() {
        return null;
    }

    @Override
    public void close() {
        login.close();
    }
}
