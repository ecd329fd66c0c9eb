# target: ImageTarget
# drivers: block.vhdx.VhdxDriver
# covers: block.vhdx support.disks
# writable: yes
raw
for kind in fixed dynamic; do qemu-img convert -f raw -O vhdx -o subformat=$kind,block_size=1M raw $kind.img; done
