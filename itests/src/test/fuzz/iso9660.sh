# target: ImageTarget
# drivers: fs.iso9660.Iso9660Driver
# covers: fs.iso9660 support.codecs
tree
mkdir -p tree/1/2/3/4/5/6/7/8/9
genisoimage -quiet -o plain.img -D tree
genisoimage -quiet -o joliet.img -D -J tree
xorriso -outdev relocated.img -compliance deep_paths_off -rr_reloc_dir .rr_moved -map tree /
xorriso -outdev 1999.img -rockridge off -compliance iso_9660_1999 -map tree/crowd /
xorriso -outdev zisofs.img -hardlinks on -xattr on -map tree / -set_filter_r --zisofs /large /sparse
xorriso -outdev zisofs2.img -zisofs version_2=on -map tree / -set_filter_r --zisofs /large /sparse
