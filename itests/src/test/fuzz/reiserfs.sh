# target: ImageTarget
# drivers: fs.reiserfs.ReiserfsDriver
# covers: fs.reiserfs support.unix
unpack "$REPO"/bundles/fs/reiserfs/src/test/fixtures/*.img.xz
