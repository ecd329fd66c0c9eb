package org.platterfs.itests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.platterfs.support.conformance.NativeTools;

/** The README's first command, in a clone of what is committed. */
class FreshCloneIT {
    @Test
    void buildsItselfAndDoesTheMainJob(@TempDir Path work) throws IOException {
        NativeTools.require("git");
        NativeTools.requireThat(Files.exists(Built.ROOT.resolve(".git")), "the sources are no git checkout");
        String output = NativeTools.sh(
                work,
                """
                git -c advice.detachedHead=false clone -q --depth 1 "$1" 'my clone'
                export JAVA_HOME=$2 PATH=$3/bin:$PATH XDG_CONFIG_HOME=$PWD/config
                echo "-Dmaven.repo.local=$4" >'my clone/.mvn/maven.config'
                platter="$PWD/my clone/platter"
                cp 'my clone/samples/disk.img' .
                """ + MainJob.SCRIPT + "git -C 'my clone' status --porcelain -- . ':!.mvn/maven.config'",
                Built.ROOT.toUri(),
                System.getProperty("java.home"),
                System.getProperty("maven.home"),
                System.getProperty("localRepository"));
        assertThat(output).isEqualTo("platter: building...\n" + MainJob.OUTPUT);
    }
}
