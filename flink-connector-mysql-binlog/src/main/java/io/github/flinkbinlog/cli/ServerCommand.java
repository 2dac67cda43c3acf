package io.github.flinkbinlog.cli;

import java.util.concurrent.Callable;

/** A command that may log in to a server. */
interface ServerCommand extends Callable<Integer> {
    LoginOptions login();
}
