# target: ImageTarget
# drivers: block.ubi.UbiDriver
# covers: block.ubi support.unix
text 40000 >raw
printf '%s\n' '[a]' mode=ubi image=raw vol_id=0 vol_type=static vol_name=kernel \
  '[b]' mode=ubi image=raw vol_id=3 vol_type=dynamic vol_name=data vol_size=100KiB >ini
ubinize -o nand.img -m 512 -p 16KiB ini
ubinize -o nor.img -m 1 -p 64KiB ini
unpack "$REPO/bundles/fs/ubifs/src/test/fixtures/collected.img.xz"
cp nand.img salvage.img
printf salvage >salvage.img.options
