# target: ImageTarget
# drivers: block.vhdx.VhdxDriver
# covers: block.vhdx support.disks
# writable: yes
raw
for kind in fixed dynamic; do qemu-img convert -f raw -O vhdx -o subformat=$kind,block_size=1M raw $kind.img; done
# QEMU leaves its last entry in the log, which the headers only have to name.
cp dynamic.img log.img
last=$(grep -abo loge log.img | tail -1 | cut -d: -f1)
for header in 64 128; do poke log.img $header*1024+48 "$(peek log.img "$last+32" 16)"; done

# A differencing disk: the flag, a locator as a sixth item, and a first block that is partly present.
cp dynamic.img parent
for header in 64 128; do poke parent $header*1024+32 00000000000000000000000000000000; done
cp dynamic.img child.img
table=$((2 << 20)) metadata=$((3 << 20))
poke child.img $metadata+65536+4 02
poke child.img $metadata+10 06
poke child.img $metadata+6*32 2d5fd3a80bb34d45abf7d3d84834ab0c000101000001000004000000
poke child.img $metadata+0x10100 b7ef4ab09ed1814ab78925b8e9445913000002002c000000480000001c004c0094000000ae0000001a000c00
poke child.img $metadata+0x1012c "$(wide 'parent_linkage{00000000-0000-0000-0000-000000000000}relative_pathparent')"
poke child.img $table+4096*8 "$(peek child.img $table 8)"
poke child.img $table 07
