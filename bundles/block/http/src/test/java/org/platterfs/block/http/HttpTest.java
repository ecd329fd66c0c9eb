package org.platterfs.block.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.platterfs.api.OpenFile;
import org.platterfs.support.conformance.Rig;
import org.platterfs.support.conformance.SampleTree;
import org.platterfs.support.conformance.Trees;

@Timeout(60)
class HttpTest {
    private static final byte[] CONTENT = SampleTree.noise(new Random(1), 9_000_123);

    private final Rig rig = Rig.with(new HttpDriver());
    private final AtomicInteger requests = new AtomicInteger();
    private final AtomicLong bytesSent = new AtomicLong();
    private final AtomicInteger toSpoil = new AtomicInteger();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final CountDownLatch end = new CountDownLatch(1);
    private volatile String tag = "\"1\"";
    private HttpServer server;

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setExecutor(threads);
        server.createContext("/", exchange -> {
            try (exchange) {
                answer(exchange);
            } catch (InterruptedException e) {
                throw new IOException(e);
            }
        });
        server.start();
    }

    private void answer(HttpExchange exchange) throws IOException, InterruptedException {
        requests.incrementAndGet();
        String name = exchange.getRequestURI().getPath().substring(1);
        switch (name) {
            case "disk" -> sendRange(exchange);
            case "moved", "loop", "local" -> {
                exchange.getResponseHeaders()
                        .add(
                                "Location",
                                Map.of("moved", "disk", "loop", "loop", "local", "file:///disk")
                                        .get(name));
                exchange.sendResponseHeaders(302, -1);
            }
            case "whole" -> exchange.sendResponseHeaders(200, CONTENT.length);
            case "small" -> {
                exchange.sendResponseHeaders(200, 5000);
                exchange.getResponseBody().write(CONTENT, 0, 5000);
            }
            case "silent" -> end.await();
            default -> exchange.sendResponseHeaders(Integer.parseInt(name), -1);
        }
    }

    private void sendRange(HttpExchange exchange) throws IOException {
        String[] range = exchange.getRequestHeaders().getFirst("Range").split("[=-]");
        int from = Integer.parseInt(range[1]);
        int length = Math.min(CONTENT.length - 1, Integer.parseInt(range[2])) + 1 - from;
        exchange.getResponseHeaders()
                .add("Content-Range", "bytes " + from + "-" + (from + length - 1) + "/" + CONTENT.length);
        exchange.getResponseHeaders().add("ETag", tag);
        exchange.sendResponseHeaders(206, length);
        bytesSent.addAndGet(length);
        exchange.getResponseBody().write(CONTENT, from, toSpoil.getAndDecrement() > 0 ? length / 2 : length);
    }

    @AfterEach
    void stop() throws IOException {
        end.countDown();
        server.stop(0);
        threads.shutdownNow();
        rig.close();
    }

    private OpenFile open(String name, boolean writable) throws IOException {
        return rig.newSession(Map.of("timeout", "0.5"))
                .openVolume("http://127.0.0.1:" + server.getAddress().getPort() + "/" + name, writable);
    }

    private static void assertReads(OpenFile disk, int from, int length) throws IOException {
        assertThat(Trees.read(disk, from, length))
                .isEqualTo(Arrays.copyOfRange(CONTENT, from, Math.min(CONTENT.length, from + length)));
    }

    @Test
    void aSmallReadFetchesLittleAndOnlyOnce() throws IOException {
        OpenFile disk = open("moved", false);
        assertReads(disk, 5_000_000, 100);
        assertReads(disk, 5_000_050, 100);
        assertThat(bytesSent.get()).isEqualTo(2 * 65_536);
    }

    @Test
    void smallReadsInOrderTakeFewRequests() throws IOException {
        OpenFile disk = open("disk", false);
        for (int at = 0; at < CONTENT.length; at += 10_001) {
            assertReads(disk, at, 10_001);
        }
        assertThat(requests.get()).isLessThan(12);
        assertThat(bytesSent.get()).isEqualTo(CONTENT.length);
    }

    @Test
    void aBodyThatIsCutShortIsFetchedAgainButNotForEver() throws IOException {
        OpenFile disk = open("disk", false);
        toSpoil.set(2);
        assertReads(disk, 1_000_000, 200_000);
        toSpoil.set(3);
        assertThatThrownBy(() -> Trees.read(disk, 3_000_000, 200_000)).hasMessageContaining("tried 3 times");
    }

    @Test
    void anObjectWithinTheFirstRangeMayComeWhole() throws IOException {
        assertThat(Trees.read(open("small", false), 0, 6000)).isEqualTo(Arrays.copyOf(CONTENT, 5000));
    }

    @Test
    void aChangedObjectIsAnError() throws IOException {
        OpenFile disk = open("disk", false);
        tag = "\"2\"";
        assertThatThrownBy(() -> Trees.read(disk, 1_000_000, 1)).hasMessageContaining("changed on the server");
    }

    @ParameterizedTest
    @CsvSource({
        "whole, does not serve ranges", "404, No such file", "403, Permission denied",
                "503, answers 503 (tried 3 times)",
        "loop, more than 10 redirects", "local, redirects to file:///disk", "silent, silent for 0.5 s",
                "disk, cannot be changed"
    })
    void aFailureIsNamed(String name, String message) {
        assertThatThrownBy(() -> open(name, true))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(message);
    }
}
