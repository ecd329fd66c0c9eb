# target: CodecTarget
# covers: support.codecs
# length: 1000
{ text 200; text 200; text 200 7; } >plain
python3 -c 'import sys, zlib; sys.stdout.buffer.write(zlib.compress(open("plain", "rb").read()))' >ZLIB
gzip -n <plain | tail -c +11 | head -c -8 >DEFLATE
zstd -q --no-check <plain >ZSTD
lz4 -ql <plain | tail -c +9 >LZ4
xz -C none --x86 --lzma2=dict=4KiB <plain >XZ
xz --format=lzma <plain >LZMA
# Four literals, a match, and the end mark.
printf '\025abcd\154\0\021\0\0' >LZO
