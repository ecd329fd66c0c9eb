package org.platterfs.export.sftp;

import java.io.IOException;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.sshd.common.file.nonefs.NoneFileSystem;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.common.util.io.IoUtils;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.sftp.common.SftpConstants;
import org.apache.sshd.sftp.server.SftpSubsystem;
import org.apache.sshd.sftp.server.SftpSubsystemConfigurator;
import org.platterfs.api.Fault;

/** One client's SFTP channel. It lets through only the requests that it lists, whatever else SSHD may learn to do. */
final class Subsystem extends SftpSubsystem {
    /** {@link Access} refuses an OPEN for writing. */
    private static final Set<Integer> READING = Set.of(
            SftpConstants.SSH_FXP_INIT,
            SftpConstants.SSH_FXP_OPEN,
            SftpConstants.SSH_FXP_CLOSE,
            SftpConstants.SSH_FXP_READ,
            SftpConstants.SSH_FXP_LSTAT,
            SftpConstants.SSH_FXP_FSTAT,
            SftpConstants.SSH_FXP_STAT,
            SftpConstants.SSH_FXP_OPENDIR,
            SftpConstants.SSH_FXP_READDIR,
            SftpConstants.SSH_FXP_REALPATH,
            SftpConstants.SSH_FXP_READLINK,
            SftpConstants.SSH_FXP_EXTENDED);

    private static final String LIMITS = "limits@openssh.com";
    private static final Set<String> CHANGING_EXTENSIONS =
            Set.of("posix-rename@openssh.com", "hardlink@openssh.com", "fsync@openssh.com", "lsetstat@openssh.com");

    private final boolean writable;

    Subsystem(ChannelSession channel, SftpSubsystemConfigurator configurator, boolean writable) {
        super(channel, configurator);
        this.writable = writable;
    }

    /** SSHD closes the filesystem when a client leaves, but all clients share it. */
    @Override
    public void destroy(ChannelSession channel) {
        fileSystem = NoneFileSystem.INSTANCE;
        super.destroy(channel);
    }

    @Override
    protected void doProcess(Buffer buffer, int length, int type, int id) throws IOException {
        if (writable || READING.contains(type)) {
            super.doProcess(buffer, length, type, id);
        } else {
            refuse(buffer, id);
        }
    }

    @Override
    protected void executeExtendedCommand(Buffer buffer, int id, String name) throws IOException {
        if (!name.equals(LIMITS) && !CHANGING_EXTENSIONS.contains(name)) {
            doUnsupportedExtension(buffer, id, name);
        } else if (writable || name.equals(LIMITS)) {
            super.executeExtendedCommand(buffer, id, name);
        } else {
            refuse(buffer, id);
        }
    }

    /** OpenSSH's client asks for 0777, and relies on the server's umask. This one is 022. */
    @Override
    protected void doMakeDirectory(int id, String path, Map<String, ?> attributes) throws IOException {
        Map<String, Object> masked = new HashMap<>(attributes);
        if (attributes.get(IoUtils.PERMISSIONS_VIEW_ATTR) instanceof Collection<?> wanted) {
            Set<Object> bits = new HashSet<>(wanted);
            bits.removeAll(Set.of(PosixFilePermission.GROUP_WRITE, PosixFilePermission.OTHERS_WRITE));
            masked.put(IoUtils.PERMISSIONS_VIEW_ATTR, bits);
        }
        super.doMakeDirectory(id, path, masked);
    }

    /** SSHD would also send the codes of later versions, which a client of version 3 does not know. */
    @Override
    protected void sendStatus(Buffer buffer, int id, int status, String message, String language) throws IOException {
        int known = status <= SftpConstants.SSH_FX_OP_UNSUPPORTED ? status : SftpConstants.SSH_FX_FAILURE;
        super.sendStatus(buffer, id, known, message, language);
    }

    private void refuse(Buffer buffer, int id) throws IOException {
        sendStatus(prepareReply(buffer), id, SftpConstants.SSH_FX_PERMISSION_DENIED, Fault.READ_ONLY.text());
    }
}
