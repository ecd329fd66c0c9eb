# target: ImageTarget
# drivers: examples.cpio.CpioDriver
# covers: examples.cpio
tree 5
text 2000 >tree/large
rm tree/sparse
for format in newc crc; do (cd tree && find . | cpio -o -H $format) >$format.img; done
