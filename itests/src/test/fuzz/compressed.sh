# target: ImageTarget
# drivers: block.compressed.CompressedDriver
# covers: block.compressed
text 20000 >raw
gzip <raw >gzip.img
cat gzip.img gzip.img >members.img
xz -0 -C none <raw >xz.img
xz -0 --block-size=8192 <raw >blocks.img
zstd --no-check <raw >zstd.img
gzip <xz.img >nested.img
xz -0 -C none --block-size=8192 <raw >unchecked.img

# The library checks the sums of the stream's header, of each block's header, of the index and of the footer.
for file in xz.img unchecked.img; do
  size=$(stat -c %s $file)
  index=$((($(od -An -tu4 -j $((size - 8)) -N 4 $file) + 1) * 4))
  {
    echo 6 2 8
    xz --robot -lvv $file | awk '$1 == "block" { print $5, $12 - 4, $5 + $12 - 4 }'
    echo $((size - 12 - index)) $((index - 4)) $((size - 16))
    echo $((size - 8)) 6 $((size - 12))
  } >$file.crc32
done
