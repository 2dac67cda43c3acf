package io.github.flinkbinlog;

/**
 * A setting or a remedy that a {@link Message} names, and that has different words in Flink SQL and
 * in the command-line tool.
 */
@Internal
public enum Term {
    START_FILE("'scan.startup.specific-offset.file'", "--start-position"),
    START_POSITION("'scan.startup.specific-offset.pos'", "--start-position"),
    START_FILE_AND_POSITION("'scan.startup.specific-offset.file' and '.pos'", "--start-position"),
    START_GTIDS("'scan.startup.specific-offset.gtid-set'", "--start-gtids"),
    START_TIME("'scan.startup.timestamp-millis'", "--start-time"),
    START_AT_OFFSET("'scan.startup.mode' = 'specific-offset'", "--start-position"),
    START_WITH_SNAPSHOT("'scan.startup.mode' = 'initial'", "changes --snapshot"),
    START_AT_OLDEST_FILE(
            "set 'scan.startup.mode' to 'earliest-offset' or 'initial'",
            "start at the oldest file with --start-position"),
    STOP_FILE("'scan.bounded.specific-offset.file'", "--stop-position"),
    STOP_GTIDS("'scan.bounded.specific-offset.gtid-set'", "--stop-gtids"),
    READ_ARCHIVED_FILES("set 'archive.path' to read them", "give them as SOURCE"),
    ADD_EARLIER_FILE("in 'path' or 'archive.path'", "as SOURCE"),
    HOSTS("'hostname'", "SOURCE"),
    SERVER_IN_PLACE_OF_FILES("'hostname' in place of 'path'", "a server as SOURCE"),
    EXCLUDED_TABLES("'tables.exclude'", "--exclude"),
    MESSAGE_FORMAT("MessageFormat.MESSAGE", "--format message"),
    IGNORING_CHECKSUMS("turning verify-checksums off", "--no-verify-checksums"),
    /** The tool has no such setting. */
    RETRY_LIMIT_HINT(" ('connect.max-retries' sets their number)", "");

    private final String inSql;
    private final String inTool;

    Term(String inSql, String inTool) {
        this.inSql = inSql;
        this.inTool = inTool;
    }

    /** The words for a Flink job. */
    public String inSql() {
        return inSql;
    }

    /** The words for the command-line tool. */
    public String inTool() {
        return inTool;
    }
}
