package org.platterfs.shell.runner;

import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import org.platterfs.fs.host.HostDriver;
import org.platterfs.spi.fs.FileHandle;
import org.platterfs.spi.fs.Filesystem;
import org.platterfs.spi.fs.FilesystemContext;
import org.platterfs.spi.fs.FilesystemDriver;
import org.platterfs.spi.fs.Node;

/** A directory of the host as a server would show it: a file is made in several steps, and a test can make any of them fail. */
final class Unreliable implements FilesystemDriver {
    volatile Step before = method -> {};

    interface Step {
        void run(String method) throws IOException;
    }

    @Override
    public String name() {
        return "unreliable";
    }

    @Override
    public boolean takesLocation() {
        return true;
    }

    @Override
    public Filesystem open(String location, FilesystemContext context) throws IOException {
        return (Filesystem) wrap(new HostDriver().open(location, context));
    }

    private Object wrap(Object value) {
        return value instanceof Filesystem || value instanceof Node || value instanceof FileHandle
                ? Proxy.newProxyInstance(
                        getClass().getClassLoader(), value.getClass().getInterfaces(), new Relay(value))
                : value;
    }

    private final class Relay implements InvocationHandler {
        private final Object real;

        Relay(Object real) {
            this.real = real;
        }

        @Override
        public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
            if (method.getName().equals("createWhole")) {
                return false;
            }
            before.run(method.getName());
            for (int i = 0; arguments != null && i < arguments.length; i++) {
                if (arguments[i] instanceof Proxy) {
                    arguments[i] = ((Relay) Proxy.getInvocationHandler(arguments[i])).real;
                }
            }
            try {
                return wrap(method.invoke(real, arguments));
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
        }
    }
}
