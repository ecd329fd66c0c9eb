# target: ImageTarget
# drivers: block.compressed.CompressedDriver
# covers: block.compressed
text 20000 >raw
gzip <raw >gzip.img
cat gzip.img gzip.img >members.img
xz -0 -C none <raw >xz.img
xz -0 --block-size=8192 <raw >blocks.img
zstd --no-check <raw >zstd.img
