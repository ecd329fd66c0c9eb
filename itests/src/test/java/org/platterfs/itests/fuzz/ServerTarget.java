package org.platterfs.itests.fuzz;

import com.code_intelligence.jazzer.api.BugDetectors;
import com.code_intelligence.jazzer.api.SilentCloseable;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.platterfs.api.Client;
import org.platterfs.api.DriverInfo;
import org.platterfs.api.Session;
import org.platterfs.core.Core;
import org.platterfs.core.Settings;
import org.platterfs.fs.host.HostDriver;
import org.platterfs.spi.Driver;
import org.platterfs.spi.block.SourceDriver;
import org.platterfs.support.conformance.TestServers;

/**
 * Fuzzes a network client with the replies of real servers. Each {@code NAME.server} that the script made starts one on the
 * loopback port that it is given. What it answers is recorded once. An input is a byte that chooses the recording, and
 * patches to it.
 */
abstract class ServerTarget implements Target {
    private static final int SEEDS_PER_RECORDING = 20;
    /** After so long with no request, a client is taken to wait for bytes that a patched or unfitting reply promised. */
    private static final int STALL_MILLIS = 30;
    /** A patch holds for this many uses of its reply, so that a client that is told to try later gets through. */
    private static final int PATCHED_USES = 3;

    private final Setup setup;
    private final Driver driver;
    private final List<Recording> recordings = new ArrayList<>();
    private final ServerSocket listener = new ServerSocket(0, 16, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "server");
        thread.setDaemon(true);
        return thread;
    });
    private volatile Conversation conversation;

    private interface Conversation {
        void with(Socket client) throws IOException;
    }

    ServerTarget(Setup setup) throws IOException, ReflectiveOperationException {
        this.setup = setup;
        driver = setup.drivers().get(0);
        allow(listener.getLocalPort());
        threads.execute(this::accept);
    }

    /** Reads the request that follows so many others on its connection. It is empty if the server speaks unasked. */
    abstract byte[] readRequest(DataInputStream in, int earlier) throws IOException;

    /** Returns what tells a request from others, without what differs from one connection to the next. */
    abstract ByteBuffer meaning(byte[] request);

    /** Returns a recorded reply as it would answer another request of the same meaning. */
    abstract byte[] adapt(byte[] reply, byte[] request);

    abstract void use(Session session, String address, Outcome outcome) throws IOException;

    abstract Map<String, String> options();

    /** Jazzer takes any other connection for a finding, as it should. */
    private static void allow(Integer... ports) {
        String loopback = InetAddress.getLoopbackAddress().getHostAddress();
        SilentCloseable unused = BugDetectors.allowNetworkConnections((host, port) ->
                List.of(loopback, "localhost").contains(host) && List.of(ports).contains(port));
    }

    private void accept() {
        try (listener) {
            while (true) {
                Socket client = listener.accept();
                Conversation current = conversation;
                threads.execute(() -> converse(current, client));
            }
        } catch (IOException e) {
            throw new IllegalStateException(e);
        }
    }

    private static void converse(Conversation conversation, Socket client) {
        try (client) {
            client.setTcpNoDelay(true);
            // Orderly closes would leave every port waiting.
            client.setSoLinger(true, 0);
            conversation.with(client);
        } catch (IOException gone) {
            // The client has closed the connection, or is stalled.
        }
    }

    @Override
    public final List<byte[]> seeds() throws IOException {
        try (Stream<Path> files = Files.list(setup.fixtures())) {
            for (Path server : files.filter(file -> file.toString().endsWith(".server"))
                    .sorted()
                    .toList()) {
                Path saved = Path.of(server + ".recording");
                if (!Files.exists(saved)) {
                    record(server, saved);
                }
                recordings.add(Recording.read(saved));
            }
        }
        Random random = new Random(1);
        List<byte[]> seeds = new ArrayList<>();
        for (int i = 0; i < SEEDS_PER_RECORDING * recordings.size(); i++) {
            byte[] seed = new byte[1 + (i < recordings.size() ? 0 : Fixture.PATCH_BYTES)];
            random.nextBytes(seed);
            seed[0] = (byte) (i % recordings.size());
            seeds.add(seed);
        }
        return seeds;
    }

    private void record(Path script, Path saved) throws IOException {
        int port = TestServers.freePort();
        allow(listener.getLocalPort(), port);
        Process server = TestServers.start(port, "bash", script, port, setup.fixtures());
        Recording.Writer recording = new Recording.Writer();
        try {
            conversation = client -> {
                try (Socket real = new Socket(InetAddress.getLoopbackAddress(), port)) {
                    DataInputStream in = new DataInputStream(client.getInputStream());
                    for (int earlier = 0; ; earlier++) {
                        byte[] request = readRequest(in, earlier);
                        real.getOutputStream().write(request);
                        client.getOutputStream().write(recording.add(request, real));
                    }
                }
            };
            Outcome outcome =
                    new Outcome(reason -> System.out.println("fixture " + script.getFileName() + ": " + reason));
            runClient(outcome);
            if (outcome.firstFault() != null) {
                throw new IOException(script + " fails as it is", outcome.firstFault());
            }
            recording.save(saved);
        } finally {
            server.destroyForcibly();
        }
    }

    @Override
    public final void run(byte[] input, Outcome outcome) {
        if (input.length == 0) {
            return;
        }
        Recording recording = recordings.get(Byte.toUnsignedInt(input[0]) % recordings.size());
        PatchedFiles.File patched =
                recording.patched(ByteBuffer.wrap(input, 1, input.length - 1).order(ByteOrder.LITTLE_ENDIAN));
        int[] uses = new int[recording.size()];
        conversation = client -> {
            DataInputStream in = new DataInputStream(new BufferedInputStream(client.getInputStream()));
            for (int earlier = 0; ; earlier++) {
                byte[] request = readRequest(in, earlier);
                int index = choose(recording, request, uses);
                byte[] sound = recording.reply(index);
                byte[] reply = uses[index]++ < PATCHED_USES ? recording.reply(index, patched) : sound;
                client.getOutputStream().write(withChanges(adapt(sound, request), sound, reply));
                if (!Arrays.equals(reply, sound) || !meaning(request).equals(meaning(recording.request(index)))) {
                    client.setSoTimeout(STALL_MILLIS);
                }
            }
        };
        runClient(outcome);
    }

    /** Takes the first unused reply to the most similar request, or else the last. */
    private int choose(Recording recording, byte[] request, int[] uses) {
        ByteBuffer wanted = meaning(request);
        int best = 0;
        int mostAlike = -1;
        for (int i = 0; i < recording.size(); i++) {
            int mismatch = meaning(recording.request(i)).mismatch(wanted);
            int alike = mismatch < 0 ? Integer.MAX_VALUE : mismatch;
            if (alike > mostAlike || (alike == mostAlike && uses[best] > 0)) {
                best = i;
                mostAlike = alike;
            }
        }
        return best;
    }

    private static byte[] withChanges(byte[] adapted, byte[] sound, byte[] patched) {
        byte[] result = patched.clone();
        for (int i = 0; i < Math.min(sound.length, patched.length); i++) {
            result[i] ^= (byte) (sound[i] ^ adapted[i]);
        }
        return result;
    }

    private void runClient(Outcome outcome) {
        outcome.expectInputErrors();
        Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> outcome.fault(thrown));
        Duration never = Duration.ofDays(1);
        try (Core core = new Core(new Settings(never, never, Instant.EPOCH, setup.folder(), new MemoryLog()))) {
            core.addDriver(new HostDriver(), DriverInfo.Kind.FILESYSTEM, "", "0.0.0", 0);
            core.addDriver(
                    driver,
                    driver instanceof SourceDriver ? DriverInfo.Kind.SOURCE : DriverInfo.Kind.FILESYSTEM,
                    "",
                    "0.0.0",
                    0);
            Session session = core.openSession(new Client() {
                @Override
                public void warn(String message) {}

                @Override
                public Map<String, String> options() {
                    return ServerTarget.this.options();
                }
            });
            outcome.attempt(() -> use(session, "127.0.0.1:" + listener.getLocalPort(), outcome));
            outcome.attempt(session::close);
        }
    }
}
