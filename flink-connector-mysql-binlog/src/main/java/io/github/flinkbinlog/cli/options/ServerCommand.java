package io.github.flinkbinlog.cli.options;

import io.github.flinkbinlog.Internal;
import java.util.concurrent.Callable;

/** A command that may log in to a server. */
@Internal
public interface ServerCommand extends Callable<Integer> {
    /** The exit status after a fault that trying again will not mend. */
    int FAILED = 1;

    LoginOptions login();
}
