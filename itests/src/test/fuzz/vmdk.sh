# target: ImageTarget
# drivers: block.vmdk.VmdkDriver
# covers: block.vmdk support.disks support.codecs
# writable: yes
raw
for kind in monolithicSparse monolithicFlat twoGbMaxExtentSparse streamOptimized; do
  qemu-img convert -f raw -O vmdk -o subformat=$kind raw $kind.vmdk
  cp $kind.vmdk $kind.img
done
qemu-img create -f vmdk -F vmdk -b monolithicSparse.vmdk -o zeroed_grain=on delta.img
qemu-io -c 'write 4096 5000' -c 'write -z 1M 64K' delta.img
