# target: ImageTarget
# drivers: block.qcow2.Qcow2Driver
# covers: block.qcow2 support.disks support.codecs
# writable: yes
raw
make() { qemu-img convert -f raw -O qcow2 "${@:2}" raw "$1.img"; }
make v2 -o compat=0.10,cluster_size=512
make v3 -o cluster_size=4096,refcount_bits=4
make zlib -c -o cluster_size=4096
make zstd -c -o cluster_size=4096,compression_type=zstd
make subclusters -o extended_l2=on,cluster_size=16384
make snapshot -o cluster_size=1024
qemu-img snapshot -c first snapshot.img
cp snapshot.img bitmap.img
qemu-img bitmap --add bitmap.img changes
qemu-img create -f qcow2 -F qcow2 -b v3.img -o cluster_size=4096 overlay.img
qemu-io -c 'write 4096 5000' -c 'write -z 1M 64K' overlay.img
