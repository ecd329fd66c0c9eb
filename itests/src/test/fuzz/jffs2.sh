# target: ImageTarget
# drivers: fs.jffs2.Jffs2Driver
# covers: fs.jffs2 support.codecs support.unix
unpack "$REPO"/bundles/fs/jffs2/src/test/fixtures/*.img.xz
tree 10
rm tree/sparse
text 20000 >tree/large
make() { mkfs.jffs2 -r tree -e 16KiB -o "$1.img" "${@:2}"; }
make zlib --with-xattr
make big -b --with-xattr -m none
make rtime -x zlib
make lzo -X lzo -x zlib -x rtime
sumtool -e 16KiB -i zlib.img -o summary.img
