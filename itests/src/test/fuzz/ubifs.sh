# target: ImageTarget
# drivers: fs.ubifs.UbifsDriver block.ubi.UbiDriver
# covers: fs.ubifs support.codecs
unpack "$REPO"/bundles/fs/ubifs/src/test/fixtures/*.img.xz
tree 20
for codec in none lzo zlib zstd; do mkfs.ubifs -r tree -m 512 -e 15872 -c 400 -x $codec -o $codec.img; done
