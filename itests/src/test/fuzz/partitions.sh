# target: ImageTarget
# drivers: block.partitions.PartitionsDriver
# covers: block.partitions
# writable: yes
truncate -s 8M mbr.img gpt.img
printf '%s\n' ,1M,c ,,5 ,100K ,100K ,100K | sfdisk -q mbr.img
sgdisk -n 1::+1M -c 1:first -n 2::+1M -n 9::+1M gpt.img
cp gpt.img hybrid.img
sgdisk -h 1 hybrid.img
cp gpt.img backup.img
dd if=/dev/zero of=backup.img bs=512 seek=1 count=1 conv=notrunc
truncate -s 8M 4k.img
printf '%s\n' g n '' '' +1M w | fdisk -b 4096 4k.img
