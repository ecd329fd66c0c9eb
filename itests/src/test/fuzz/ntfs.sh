# target: ImageTarget
# drivers: fs.ntfs.NtfsDriver
# covers: fs.ntfs
tar -xf "$REPO/bundles/fs/ntfs/src/test/fixtures/volumes.tar.xz"
truncate -s 8M 4k.img
mkntfs -qFf -s 4096 -c 8192 4k.img
text 50000 >file
ntfscp 4k.img file file
