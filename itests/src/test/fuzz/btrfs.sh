# target: ImageTarget
# drivers: fs.btrfs.BtrfsDriver
# covers: fs.btrfs support.codecs
tar -xf "$REPO/bundles/fs/btrfs/src/test/fixtures/volume.tar.xz"
mv img kernel.img
tree
make() { touch "$1.img"; mkfs.btrfs -q --rootdir tree "${@:2}" "$1.img"; }
make mixed --mixed --csum xxhash -O ^no-holes
make dup -n 4096 -d dup --csum sha256
