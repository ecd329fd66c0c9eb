# target: ImageTarget
# drivers: block.vhd.VhdDriver
# covers: block.vhd support.disks
# writable: yes
raw
for kind in fixed dynamic; do qemu-img convert -f raw -O vpc -o subformat=$kind raw $kind.img; done
