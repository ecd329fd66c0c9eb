package org.platterfs.core;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Things that come and go with each open file. Each keeps its own entry, so that nothing has to be hashed. */
final class Roster<T> {
    private @Nullable Entry<T> first;

    /** One thing's place in one roster. */
    static final class Entry<T> {
        private final T member;
        private @Nullable Entry<T> previous;
        private @Nullable Entry<T> next;
        private boolean listed;

        Entry(T member) {
            this.member = member;
        }
    }

    synchronized void add(Entry<T> entry) {
        if (!entry.listed) {
            entry.listed = true;
            entry.next = first;
            if (first != null) {
                first.previous = entry;
            }
            first = entry;
        }
    }

    synchronized void remove(Entry<T> entry) {
        if (entry.listed) {
            entry.listed = false;
            if (entry.previous == null) {
                first = entry.next;
            } else {
                entry.previous.next = entry.next;
            }
            if (entry.next != null) {
                entry.next.previous = entry.previous;
            }
            entry.previous = null;
            entry.next = null;
        }
    }

    synchronized boolean isEmpty() {
        return first == null;
    }

    /** Returns those that are there now, the newest first. */
    synchronized List<T> members() {
        List<T> members = new ArrayList<>();
        for (Entry<T> entry = first; entry != null; entry = entry.next) {
            members.add(entry.member);
        }
        return members;
    }
}
