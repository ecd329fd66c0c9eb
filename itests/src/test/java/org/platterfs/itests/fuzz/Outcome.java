package org.platterfs.itests.fuzz;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.platterfs.api.Fault;
import org.platterfs.api.VfsException;

/** What came of one input: clear errors, which are right for a damaged image, and faults, which are findings. */
final class Outcome {
    private final List<Throwable> faults = new CopyOnWriteArrayList<>();
    private final Consumer<String> errors;
    private volatile boolean networked;

    interface Step {
        void run() throws IOException;
    }

    /** @param errors hears the reason of each clear error */
    Outcome(Consumer<String> errors) {
        this.errors = errors;
    }

    /** Says that the parser reads from a server, which may rightly be found to have failed or gone. */
    void expectInputErrors() {
        networked = true;
    }

    /** Runs a step, and returns whether it succeeded. After a fault it runs none: one is enough, and they can be slow. */
    boolean attempt(Step step) {
        if (!faults.isEmpty()) {
            return false;
        }
        try {
            step.run();
            return true;
        } catch (IOException e) {
            boolean unclear = e instanceof VfsException known
                    ? known.fault() == Fault.DRIVER_FAILED || (known.fault() == Fault.IO && !networked)
                    : !(e instanceof FileSystemException || networked);
            // So a commit says that damage has made the core undo changes.
            if (unclear && !VfsException.reason(e).contains("rolled back after an error (corrupt: ")) {
                fault(e);
            } else {
                errors.accept(VfsException.reason(e));
            }
        } catch (RuntimeException | AssertionError | LinkageError | VirtualMachineError e) {
            fault(e);
        }
        return false;
    }

    void fault(Throwable thrown) {
        faults.add(thrown);
    }

    /** Returns the root cause of the first fault, or null. */
    Throwable firstFault() {
        Throwable root = faults.isEmpty() ? null : faults.get(0);
        while (root != null && root.getCause() != null) {
            root = root.getCause();
        }
        return root;
    }
}
