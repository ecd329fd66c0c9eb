package org.platterfs.itests.fuzz;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Runs inputs on a thread of their own, and gives up on one that takes too much processor time or waits for ever. */
final class Watchdog {
    private static final Duration PROCESSOR_LIMIT = Duration.ofSeconds(Long.getLong("fuzz.limit", 4));
    private static final Duration WALL_LIMIT = Duration.ofMinutes(5);
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

    private final ExecutorService worker = Executors.newSingleThreadExecutor(task -> {
        Thread thread = new Thread(task, "platter-fuzz");
        thread.setDaemon(true);
        return thread;
    });

    /** Returns null if the task ended. If not it is still running, and the result has its busiest thread's stack. */
    TimeoutException run(Runnable task) throws InterruptedException, ExecutionException {
        Future<?> running = worker.submit(task);
        long start = System.nanoTime();
        Map<Thread, Long> first = new HashMap<>();
        Map<Thread, Long> spent = new HashMap<>();
        while (true) {
            try {
                running.get(200, TimeUnit.MILLISECONDS);
                return null;
            } catch (TimeoutException notYet) {
                for (Thread thread : Thread.getAllStackTraces().keySet()) {
                    long now = THREADS.getThreadCpuTime(thread.getId());
                    if (now >= 0 && thread.getName().startsWith("platter-")) {
                        spent.put(thread, now - first.computeIfAbsent(thread, unused -> now));
                    }
                }
            }
            if (spent.values().stream().mapToLong(Long::longValue).sum() > PROCESSOR_LIMIT.toNanos()
                    || System.nanoTime() - start > WALL_LIMIT.toNanos()) {
                TimeoutException slow = new TimeoutException("the input takes too long");
                slow.setStackTrace(spent.keySet().stream()
                        .max(Comparator.comparing(spent::get))
                        .orElseThrow()
                        .getStackTrace());
                return slow;
            }
        }
    }
}
