package org.platterfs.core;

import java.io.InterruptedIOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** A read-write lock that can be given up when a driver hangs while holding it. */
final class Gate {
    private static final long POLL_MILLIS = 100;
    private static final int POLLS_BEFORE_INTERRUPT = 20;

    private volatile ReentrantReadWriteLock lock = new ReentrantReadWriteLock();

    /** Takes the lock. An interrupt ends only a long wait, so that an interrupted caller can still clean up. */
    Lock enter(boolean exclusive) throws InterruptedIOException {
        Lock quick = exclusive ? lock.writeLock() : lock.readLock();
        // Trying without a timeout ignores the queue, and so must not be done while anybody waits.
        if (!lock.hasQueuedThreads() && quick.tryLock()) {
            if (isCurrent(quick)) {
                return quick;
            }
            quick.unlock();
        }
        return await(exclusive);
    }

    private Lock await(boolean exclusive) throws InterruptedIOException {
        boolean interrupted = false;
        try {
            for (int polls = 0; !interrupted || polls < POLLS_BEFORE_INTERRUPT; polls++) {
                Lock wanted = exclusive ? lock.writeLock() : lock.readLock();
                try {
                    if (wanted.tryLock(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
                        if (isCurrent(wanted)) {
                            return wanted;
                        }
                        wanted.unlock();
                    }
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
            throw new InterruptedIOException();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    boolean isCurrent(Lock held) {
        ReentrantReadWriteLock now = lock;
        return held == now.readLock() || held == now.writeLock();
    }

    boolean isHeld() {
        return lock.getReadHoldCount() > 0 || isHeldExclusively();
    }

    boolean isHeldExclusively() {
        return lock.isWriteLockedByCurrentThread();
    }

    /** Puts a new lock in place of the old, whoever holds that, and returns it held exclusively. */
    Lock replace() {
        ReentrantReadWriteLock next = new ReentrantReadWriteLock();
        Lock held = next.writeLock();
        held.tryLock();
        lock = next;
        return held;
    }
}
