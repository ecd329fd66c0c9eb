# target: ImageTarget
# drivers: fs.ext.ExtDriver
# covers: fs.ext
# writable: yes
unpack "$REPO"/bundles/fs/ext/src/test/resources/org/platterfs/fs/ext/*.img.gz
tree 150
make() { mke2fs -q -d tree "${@:2}" "$1.img" 8M; e2fsck -fyD "$1.img" || [ $? = 1 ]; }
make ext2 -t ext2 -b 1024 -I 128
make ext3 -t ext3 -b 1024 -O uninit_bg,meta_bg,^resize_inode -g 1024
make ext4 -t ext4 -b 1024 -O 64bit,metadata_csum,large_dir,ea_inode,sparse_super2 -g 2048
make inline -t ext4 -b 4096 -O inline_data,casefold,bigalloc,^has_journal -C 16384
text 4096 >blocks
for variant in ext3: 'ext4:-c' 'ext3:-c -v 2'; do
  image=journal-${variant//[^a-z0-9]/}.img
  cp "${variant%:*}.img" "$image"
  first=$(debugfs -R 'bmap large 0' "$image")
  debugfs -w -f - "$image" <<END
journal_open ${variant#*:}
journal_write -b $first-$((first + 3)) blocks
journal_write -r $((first + 1))
journal_write -b $((first + 2)) blocks
journal_close
END
done
