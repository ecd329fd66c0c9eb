# target: ImageTarget
# drivers: fs.tar.TarDriver
# covers: fs.tar
tree 3
text 2000 >tree/large
echo long >"tree/a/$(printf 'n%.0s' $(seq 150))"
tar -cf v7.img --format=v7 -C tree small a/twin a/up vacant
tar -cf ustar.img --format=ustar -C tree small crowd a/up a/fifo -C /dev null
tar -cSf gnu.img --format=gnu -V label -g snapshot -C tree .
for version in 0.0 0.1 1.0; do
  tar -cSf pax$version.img --format=pax --xattrs --sparse-version=$version --pax-option=uid=7 -C tree .
done
