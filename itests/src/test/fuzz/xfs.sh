# target: ImageTarget
# drivers: fs.xfs.XfsDriver
# covers: fs.xfs
tar -xf "$REPO/bundles/fs/xfs/src/test/fixtures/volumes.tar.xz"
text 9000 >file
entries() { for n in $(seq "$1"); do echo "an-entry-with-a-long-name-$n ---644 0 0 /dev/null"; done; echo '$'; }
{
  printf '%s\n' none '0 0' 'd--755 0 0' 'file ---644 0 0 file' 'link l--777 0 0 file' 'device c--644 0 0 4 5'
  echo "far l--777 0 0 $(printf 'long/%.0s' $(seq 150))"
  for count in 3 20 100 600; do echo "dir$count d--755 0 0" && entries $count; done
  echo '$'
} >proto
make() { truncate -s 300M "$1.img"; mkfs.xfs -q -p proto "${@:2}" "$1.img"; }
make v4 -m crc=0 -b size=512 -n ftype=0
make v4-folded -m crc=0 -n version=ci
make v5 -n size=8192
