package org.platterfs.itests;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.support.conformance.NativeTools;

/** Some bundles hold only a part of a library, while their own tests have all of it on the class path. */
class EmbeddedLibrariesIT {
    @TempDir
    Path work;

    @Test
    void luksHasEveryHashAndKeyDerivation() throws Exception {
        NativeTools.require("cryptsetup");
        NativeTools.sh(work, """
                printf secret >key
                format() { truncate -s 24M "$1"; cryptsetup luksFormat -q --disable-locks "${@:2}" "$1" key; }
                for hash in sha256 ripemd160 whirlpool; do
                  format $hash --type luks1 --hash $hash --pbkdf-force-iterations 1000
                done
                for kdf in argon2i argon2id; do
                  format $kdf --pbkdf $kdf --pbkdf-memory 64 --pbkdf-force-iterations 4
                done
                """);
        StringBuilder script = new StringBuilder();
        for (String image : new String[] {"sha256", "ripemd160", "whirlpool", "argon2i", "argon2id"}) {
            script.append("mkfs -t fat --force %1$s:luks; touch %1$s:/%1$s; ls %1$s:/;".formatted(image));
        }
        assertThat(new Command(work).ok("--key-file", "key", "-c", script.toString()))
                .isEqualTo("sha256\nripemd160\nwhirlpool\nargon2i\nargon2id\n");
    }

    @Test
    void btrfsHasEveryChecksum() throws Exception {
        NativeTools.require("mkfs.btrfs");
        NativeTools.sh(work, """
                mkdir root
                for sum in xxhash blake2; do
                  echo $sum >root/file
                  truncate -s 32M $sum
                  mkfs.btrfs -q --mixed --csum $sum --rootdir root $sum
                done
                """);
        assertThat(new Command(work).ok("cat", "xxhash:/file", "blake2:/file")).isEqualTo("xxhash\nblake2\n");
    }
}
