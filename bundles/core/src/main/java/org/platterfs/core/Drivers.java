package org.platterfs.core;

import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.DriverInfo;
import org.platterfs.spi.Driver;

/** The drivers that are there now. */
final class Drivers {
    /** Highest ranking first, and oldest first among equals, as OSGi orders services. */
    private volatile List<Registration> all = List.of();

    private volatile long generation;
    private final Set<Driver> hung = Collections.newSetFromMap(new IdentityHashMap<>());

    private final IdentityHashMap<DriverInfo, Long> departures = new IdentityHashMap<>();

    /** Returns whether a driver left within some time and has no successor yet, as in the middle of an upgrade. */
    synchronized boolean isOneAway(Duration within) {
        departures
                .entrySet()
                .removeIf(left -> System.nanoTime() - left.getValue() > within.toNanos()
                        || named(left.getKey().kind(), left.getKey().name()) != null);
        return !departures.isEmpty();
    }

    /** Adds a driver, or changes its ranking. */
    synchronized void put(Registration registration) {
        List<Registration> next = without(registration.driver(), registration.kind());
        next.add(registration);
        next.sort(
                Comparator.comparingInt((Registration r) -> r.info().ranking()).reversed());
        publish(next);
    }

    synchronized void remove(Driver driver, DriverInfo.Kind kind) {
        hung.remove(driver);
        all.stream().filter(r -> r.driver() == driver).forEach(r -> departures.put(r.info(), System.nanoTime()));
        publish(without(driver, kind));
    }

    private List<Registration> without(Driver driver, DriverInfo.Kind kind) {
        List<Registration> next = new ArrayList<>(all);
        next.removeIf(r -> r.driver() == driver && r.kind() == kind);
        return next;
    }

    private synchronized void publish(List<Registration> next) {
        all = List.copyOf(next);
        generation = generation + 1;
        notifyAll();
    }

    /** Counts up whenever a driver comes or goes. */
    long generation() {
        return generation;
    }

    List<Registration> all() {
        return all;
    }

    /** Returns the driver that serves under a name, or null. */
    @Nullable
    Registration named(DriverInfo.Kind kind, String name) {
        return find(kind, r -> r.name().equals(name));
    }

    @Nullable
    Registration find(DriverInfo.Kind kind, Predicate<Registration> test) {
        for (Registration registration : all) {
            if (registration.kind() == kind && test.test(registration)) {
                return registration;
            }
        }
        return null;
    }

    /** Returns whether no other driver of its name outranks this one, and it has not gone. */
    boolean serves(Registration registration) {
        Registration best = named(registration.kind(), registration.name());
        return best != null && best.driver() == registration.driver();
    }

    /** Returns the drivers to probe a device with, best first. */
    synchronized List<Registration> probing() {
        return all.stream()
                .filter(r -> r.kind() != DriverInfo.Kind.SOURCE && serves(r) && !hung.contains(r.driver()))
                .toList();
    }

    /** Leaves a driver out of all probing until it is replaced. */
    synchronized void markHung(Registration registration) {
        if (serves(registration)) {
            hung.add(registration.driver());
        }
    }

    /** Waits for the drivers to change, and returns false if the deadline comes first. */
    synchronized boolean awaitChange(long since, long deadlineNanos) throws InterruptedIOException {
        while (generation == since) {
            long left = deadlineNanos - System.nanoTime();
            if (left <= 0) {
                return false;
            }
            Waits.on(this, left);
        }
        return true;
    }
}
