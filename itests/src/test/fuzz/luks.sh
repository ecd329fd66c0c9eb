# target: ImageTarget
# drivers: block.luks.LuksDriver
# covers: block.luks
# writable: yes
printf open-sesame >key
make() { truncate -s 3M "$1.img"; cryptsetup luksFormat -q --disable-locks --key-file key "${@:2}" "$1.img"; }
small='--type luks2 --luks2-keyslots-size 512k --offset 2048'
make 1 --type luks1 --pbkdf-force-iterations 1000 -s 256
make essiv --type luks1 --pbkdf-force-iterations 1000 -c aes-cbc-essiv:sha256 -s 128 -h sha1
make 2 $small --pbkdf pbkdf2 --pbkdf-force-iterations 1000 -s 256 --sector-size 4096
make argon2 $small --pbkdf argon2id --pbkdf-force-iterations 4 --pbkdf-memory 32 -s 256
# Costs that a patch raises are refused early, which leaves the time for other inputs.
for image in *.img; do printf unlock-time=0.05 >"$image.options"; done
