package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.transport.LogGapException;

/** A log no longer has what is to be read next. An archive of its files may. */
@Internal
public final class PurgedException extends LogGapException {
    private static final long serialVersionUID = 1L;

    private final Message fact;

    /**
     * @param fact a sentence that says what is gone
     * @param remedy what to do without an archive, starting with a space
     */
    PurgedException(Message fact, Message remedy) {
        super(
                Message.of(
                        fact,
                        remedy,
                        " If the purged files were archived, ",
                        Term.READ_ARCHIVED_FILES,
                        "."));
        this.fact = fact;
    }

    /** What is gone, without the remedy. */
    public String fact() {
        return fact.toString();
    }
}
