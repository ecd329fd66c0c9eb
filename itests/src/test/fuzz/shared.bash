# For the scripts that make the fixtures. Each runs in an empty folder.

text() { { seq "${2:-1}" 9999999 || true; } | head -c "$1"; }

# Makes ./tree, with a little of everything.
tree() {
  mkdir -p tree/a/b tree/crowd tree/vacant
  touch tree/empty
  text 30 >tree/small
  text 3000 >'tree/a/Größe with a long name.txt'
  text 150000 >tree/large
  for at in 0 20 40 60 80 100; do text 10 | dd of=tree/sparse bs=4K seek=$at conv=notrunc status=none; done
  for n in $(seq "${1:-60}"); do echo "$n" >"tree/crowd/an entry with a long name $n"; done
  ln tree/small tree/a/twin
  ln -s ../small tree/a/up
  ln -s "/$(printf 'long/%.0s' $(seq 60))." tree/far
  mkfifo tree/a/fifo
  setfattr -n user.short -v value tree/small tree/a
  setfattr -n user.long -v "$(text 600 | tr '\n' ,)" tree/large
}

# Makes ./raw, a disk of 3 MiB with data and holes.
raw() {
  truncate -s 3M raw
  for at in 0 15 16 23 46 47; do text 6000 | dd of=raw bs=64K seek=$at conv=notrunc status=none; done
}

# Unpacks each NAME.img.xz or NAME.img.gz.
unpack() {
  for file; do
    name=${file##*/}
    case $file in *.xz) xz -dc "$file" ;; *) gzip -dc "$file" ;; esac | dd of="${name%.*}" bs=4K conv=sparse iflag=fullblock status=none
  done
}

# Writes hexadecimal bytes into a file at an offset. The checksums around them need no repair, since they are bypassed.
poke() { printf "$(sed 's/../\\x&/g' <<<"$3")" | dd of="$1" bs=1 seek=$(($2)) conv=notrunc status=none; }

# Prints bytes of a file in hexadecimal, given their offset and length.
peek() { od -An -v -tx1 -j $(($2)) -N $(($3)) "$1" | tr -d ' \n'; }

# Prints text as UTF-16LE in hexadecimal.
wide() { printf %s "$1" | iconv -t UTF-16LE | od -An -v -tx1 | tr -d ' \n'; }
