# target: ImageTarget
# drivers: block.vhd.VhdDriver
# covers: block.vhd support.disks
# writable: yes
raw
for kind in fixed dynamic; do qemu-img convert -f raw -O vpc -o subformat=$kind raw $kind.img; done
# A differencing disk: its type, its parent's id, a relative locator, and a bitmap with gaps.
cp dynamic.img child.img
for footer in 0 $(($(stat -c %s child.img) - 512)); do poke child.img $footer+60 00000004; done
poke child.img 512+40 "$(peek dynamic.img 68 16)"
poke child.img 512+576 5732727500000001000000160000000000000000000005c0
poke child.img 0x5c0 "$(wide dynamic.img)"
poke child.img "0x$(peek child.img 1536 4) * 512" 5a00f0
