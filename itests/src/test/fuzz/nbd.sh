# target: NbdTarget
# drivers: block.nbd.NbdDriver
# covers: block.nbd
# The data is 0xFF, which patches pass over, with holes between.
truncate -s 64K disk
for at in 0 2 8 15; do head -c 4096 /dev/zero | tr '\0' '\377' | dd of=disk bs=4K seek=$at conv=notrunc status=none; done
kit='exec nbdkit -f -i 127.0.0.1 -p "$1"'
echo "$kit"' --no-sr file "$2/disk"' >simple.server
echo "$kit"' --filter=blocksize-policy file "$2/disk" blocksize-minimum=512 blocksize-preferred=4096 blocksize-maximum=4096' >blocks.server
echo "$kit"' --filter=error file "$2/disk" error-pread-rate=1' >errors.server
echo 'exec qemu-nbd -t -e 4 -f raw -b 127.0.0.1 -p "$1" -x disk "$2/disk"' >chunks.server
