# target: ImageTarget
# drivers: fs.squashfs.SquashfsDriver
# covers: fs.squashfs support.codecs
tree 300
make() { mksquashfs tree "$1.img" -quiet -no-progress -mem 64M -p 'device c 644 1 2 4 5' "${@:2}"; }
make plain -noI -noD -noF -noX -b 4096
make whole -noI -noD -noF -noX -no-fragments
for codec in gzip lzma lzo lz4 xz zstd; do make $codec -comp $codec -noI -noX -b 16384; done
make packed -comp lz4
