package org.platterfs.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.platterfs.support.conformance.NativeTools.sh;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.platterfs.support.conformance.NativeTools;

/** The archives, unpacked read-only under a path with spaces. */
class ArchiveIT {
    private static final String NAME = "platter-" + System.getProperty("platter.version");
    private static final Path ARCHIVE = Built.ROOT.resolve("launcher/target").resolve(NAME);

    @TempDir
    static Path work;

    private static Path home;

    @BeforeAll
    static void unpack() throws IOException {
        NativeTools.requireThat(System.getProperty("quick") == null, "-Dquick makes no archives");
        home = work.resolve("program files").resolve(NAME);
        sh(work, """
                chmod 755 .
                mkdir -m 755 'program files'
                tar -xpf "$1.tar.gz" -C 'program files'
                chmod -R a-w 'program files'
                """, ARCHIVE);
    }

    @AfterAll
    static void allowRemoval() throws IOException {
        sh(work, "chmod -R u+w .");
    }

    /** Runs a script with a bare environment, in a new folder that has the sample. Root becomes nobody. */
    private static String asOrdinaryUser(String folder, String userHome, String script) throws IOException {
        return sh(work, """
                mkdir -m 777 "$1" && cd "$1"
                install -m 644 "$2" disk.img
                if [ "$(id -u)" = 0 ]; then drop='setpriv --reuid 65534 --regid 65534 --clear-groups'; fi
                $drop env -i PATH=/usr/bin:/bin JAVA_HOME="$3" HOME="$4" platter="$5/bin/platter" sh -ec "$6"
                """, folder, Built.SAMPLE, System.getProperty("java.home"), userHome, home, script);
    }

    @Test
    void anOrdinaryUserDoesTheMainJobAndGetsAClassCache() throws IOException {
        Path user = work.resolve("a user");
        assertThat(asOrdinaryUser("a user", user.toString(), MainJob.SCRIPT)).isEqualTo(MainJob.OUTPUT);
        assertThat(Files.getAttribute(user.resolve("new.qcow2"), "unix:uid")).isNotEqualTo(0);
        assertThat(sh(user, "find .cache/platter -name '*.jsa' -size +1000k")).hasLineCount(1);
    }

    @Test
    void soDoesOneWhoseHomeCannotBeWritten() throws IOException {
        assertThat(asOrdinaryUser("homeless", home.toString(), MainJob.SCRIPT)).isEqualTo(MainJob.OUTPUT);
    }

    @Test
    void bothArchivesHoldTheSameInOneFolder() throws IOException {
        NativeTools.require("unzip");
        String listing = sh(work, """
                umask 022; mkdir tar zip
                tar -xpf "$1.tar.gz" -C tar
                unzip -q "$1.zip" -d zip
                diff -r tar zip
                list() { find "$1" -mindepth 1 -printf '%M %P\\n' | sort; }
                diff <(list tar) <(list zip)
                list zip
                """, ARCHIVE);
        assertThat(listing.lines())
                .allMatch(line -> line.startsWith(NAME, "drwxr-xr-x ".length()))
                .filteredOn(line -> !line.matches("(drwxr-xr-x|-rw-r--r--) .*"))
                .containsExactly("-rwxr-xr-x " + NAME + "/bin/platter");
        assertThat(listing).contains("/LICENSE\n", "/NOTICE\n", "/licenses/README.md\n", "/licenses/zstd.txt\n");
    }

    @Test
    void nothingInTheTarTellsWhoBuiltItOrWhen() throws IOException {
        assertThat(sh(work, "tar --numeric-owner -tvf \"$1.tar.gz\" | awk '{ print $2, $4, $5 }' | sort -u", ARCHIVE))
                .startsWith("0/0 ")
                .hasLineCount(1);
    }

    /** The batch file cannot be run here, so this only keeps it from falling behind. */
    @Test
    void theBatchFileHasCrLfAndEveryOptionOfTheScript() throws IOException {
        String batch = Files.readString(home.resolve("bin/platter.cmd"));
        assertThat(batch).doesNotContainPattern("(?<!\r)\n");
        List<String> options = Pattern.compile("-X[-+:\\w]+|-D[\\w.]+=|--[-a-z]+[= ]\\S*ALL-UNNAMED")
                .matcher(Files.readString(home.resolve("bin/platter")))
                .results()
                .map(MatchResult::group)
                .filter(option -> !option.equals("-Dplatter.columns="))
                .toList();
        assertThat(batch).contains(options);
    }

    /** Splits the line as Bash does, and gives the words offered, or PATHS if Bash is left to complete a path. */
    private static String complete(String line) throws IOException {
        return sh(home, """
                source share/bash-completion/completions/platter
                compopt() { otherwise=; }
                otherwise=PATHS COMP_LINE="platter ${1%|}" COMP_POINT=$((${#1} + 7))
                read -ra COMP_WORDS <<<"$(sed 's/[=:]/ & /g' <<<"platter $1")"
                COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
                COMP_WORDS[COMP_CWORD]=${COMP_WORDS[COMP_CWORD]%|}
                set +e
                _platter platter "${COMP_WORDS[COMP_CWORD]}"
                printf %s "${COMPREPLY[*]:-$otherwise}"
                """, line + "|");
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            mk,                              mkdir mkdisk mkfs
            fu,                              fuse
            --ver,                           --verbose --version
            --key-file k,                    PATHS
            --deploy ls --verbose lsb,       lsblk
            -o tz=UTC --key-file=cp lsb,     lsblk
            help sha,                        sha256sum
            cp --no-,                        --no-clobber --no-preserve --no-dereference --no-target-directory
            cp -a di,                        PATHS
            cp -a disk.img:p2:/e,            ''
            mkfs -t e,                       ''
            mkfs -t ext4 --from r,           PATHS
            mkfs --from=r,                   PATHS
            sftp --a,                        --authorized-keys
            """)
    void bashCompletes(String line, String expected) throws IOException {
        assertThat(complete(line)).isEqualTo(expected);
    }
}
