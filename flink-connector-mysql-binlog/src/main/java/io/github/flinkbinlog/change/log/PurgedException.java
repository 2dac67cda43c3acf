package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;

/** A log no longer has what is to be read next. An archive of its files may. */
@Internal
public final class PurgedException extends BinlogException {
    private static final long serialVersionUID = 1L;

    private final String fact;

    /**
     * @param fact a sentence that says what is gone
     * @param remedy what to do without an archive, starting with a space
     */
    PurgedException(String fact, String remedy) {
        super(
                fact
                        + remedy
                        + " If the purged files were archived, set 'archive.path' to read them.");
        this.fact = fact;
    }

    public String fact() {
        return fact;
    }
}
