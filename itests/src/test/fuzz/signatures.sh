# target: ImageTarget
# drivers: fs.signatures.SignaturesDriver fs.signatures.ContainersDriver
# covers: fs.signatures support.unix
mkdir tree
truncate -s 256K swap.img minix.img raid0.90.img raid1.img
mkswap -L label swap.img
mkfs.minix -2 minix.img
mkfs.cramfs -n label tree cramfs.img
mkfs.erofs erofs.img tree
qemu-img create -f qed -o cluster_size=4096 qed.img 1M
put() { printf "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none; }
printf '%s\n' 8,,fd | sfdisk -q raid0.90.img
put raid0.90.img 196608 '\374\116\053\251\0\0\0\0\132\0\0\0\0\0\0\0\0\0\0\0uuid\0\0\0\0\1\0\0\0\277'
put raid1.img 4096 '\374\116\053\251\1\0\0\0\0\0\0\0\0\0\0\0uuiduuiduuiduuidname'
put raid1.img 4240 '\10'
