# target: ImageTarget
# drivers: fs.exfat.ExfatDriver
# covers: fs.exfat support.dos
# writable: yes
unpack "$REPO"/bundles/fs/exfat/src/test/fixtures/*.img.gz
truncate -s 8M empty.img
mkfs.exfat -c 512 -L label empty.img
