package org.platterfs.fs.ext;

import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;
import org.platterfs.support.unix.DeviceNumber;

/** The numbers of a device node: in the first block pointer if each fits in a byte, and else in the second. */
final class DevicePointers {
    private DevicePointers() {}

    static DeviceNumber read(Inode inode) {
        int narrow = inode.pointers().getInt(0);
        return DeviceNumber.unpack(
                narrow != 0 ? narrow & 0xFFFF : inode.pointers().getInt(4));
    }

    static void write(Inode inode, int major, int minor) throws VfsException {
        if (major >>> 12 != 0 || minor >>> 20 != 0) {
            throw new VfsException(Fault.INVALID, "ext holds device numbers up to 4095:1048575");
        }
        inode.edit();
        int packed = (minor & 0xFF) | major << 8 | (minor & ~0xFF) << 12;
        inode.pointers().putInt((major | minor) >>> 8 == 0 ? 0 : 4, packed);
    }
}
