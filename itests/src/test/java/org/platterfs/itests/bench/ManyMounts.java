package org.platterfs.itests.bench;

import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Setup;
import org.platterfs.api.MountOptions;
import org.platterfs.api.Session;
import org.platterfs.api.VfsPath;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.Trees;

@Fork(3)
public class ManyMounts extends Timed {
    private VfsPath drive;

    @Setup
    public void mount() throws IOException {
        Session session = Rig.with().session();
        session.mount("none", "M:", MountOptions.parse("memory", ""));
        for (int i = 0; i < (ours ? 10_000 : 10); i++) {
            session.mount("none", "M:/" + i, MountOptions.parse("memory", ""));
        }
        drive = session.path("M:/");
        Trees.write(drive.resolve("7/file"), "");
    }

    @Benchmark
    public long stat() throws IOException {
        return drive.resolve("7/file").stat().size();
    }
}
