# target: ImageTarget
# drivers: block.vdi.VdiDriver
# covers: block.vdi support.disks
# writable: yes
raw
for static in on off; do qemu-img convert -f raw -O vdi -o static=$static raw static-$static.img; done
