# target: ImageTarget
# drivers: fs.sqlar.SqlarDriver
# covers: fs.sqlar
tree 30
rm tree/a/fifo tree/sparse
text 20000 >tree/large
(cd tree && sqlite3 ../archive.img -Ac ./*)
sqlite3 archive.img 'PRAGMA page_size = 512' "VACUUM INTO 'small-pages.img'"
