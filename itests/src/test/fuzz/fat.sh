# target: ImageTarget
# drivers: fs.fat.FatDriver
# covers: fs.fat support.dos
# writable: yes
tree
rm tree/far tree/a/{up,fifo}
make() { mkfs.fat -C -n LABEL "${@:3}" "$1.img" "$2"; mcopy -s -i "$1.img" tree/* ::; }
make 12 1440 -F 12
make 16 8192 -F 16 -s 1
make 32 40000 -F 32 -s 1
make 4k 8192 -S 4096
