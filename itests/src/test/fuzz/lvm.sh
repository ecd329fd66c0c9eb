# target: ImageTarget
# drivers: block.lvm.LvmDriver
# covers: block.lvm
# writable: yes
unpack "$REPO"/bundles/block/lvm/src/test/resources/*.gz
mv one one.img
mv a two.img
printf with=fuzz://fixtures/b >two.img.options
