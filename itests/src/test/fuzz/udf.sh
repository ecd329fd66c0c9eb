# target: ImageTarget
# drivers: fs.udf.UdfDriver
# covers: fs.udf
unpack "$REPO"/bundles/fs/udf/src/test/fixtures/*.img.xz
tree
genisoimage -quiet -udf -o bridge.img tree
make() { truncate -s 8M "$1.img"; mkudffs "${@:2}" "$1.img"; }
make vat150 -m cdr -r 1.50
make vat201 -m dvdr -r 2.01
make vat250 -m bdr -r 2.50
make strategy -m dvdram --strategy=4096
