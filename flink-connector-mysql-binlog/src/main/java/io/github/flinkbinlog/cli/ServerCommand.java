package io.github.flinkbinlog.cli;

import java.util.concurrent.Callable;

/** A command that may log in to a server. */
interface ServerCommand extends Callable<Integer> {
    /** The exit status after a fault that trying again will not mend. */
    int FAILED = 1;

    LoginOptions login();
}
