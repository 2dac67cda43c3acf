package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.client.ServerException;
import java.util.Arrays;
import java.util.regex.Pattern;

/** The server will not send the binlog that was asked for. */
@Internal
public final class DumpException extends BinlogException {
    private static final long serialVersionUID = 1L;

    private static final int FATAL_ERROR_READING_BINLOG = 1236;

    /**
     * The reason for the refusal. MySQL uses one error number for them all, so they are told apart
     * by their text.
     */
    public enum Reason {
        GTID_MODE(
                "gtid_mode|anonymous transaction",
                "The log was written under another gtid_mode. Until the backlog is read, run SET"
                        + " GLOBAL gtid_mode = ON_PERMISSIVE (from ON) or OFF_PERMISSIVE (from OFF)."
                        + " A start by GTID set needs gtid_mode = ON."),
        AHEAD_OF_SERVER(
                "has more gtids|not in the master's binlog",
                "The GTID set holds transactions that this server does not have. Check hostname and ",
                Term.START_GTIDS,
                "."),
        PURGED(
                "purged|could not find first log file|could not find gtid state",
                "That part of the log is purged, or was never on this server. Start again with ",
                Term.START_WITH_SNAPSHOT,
                "."),
        BAD_POSITION(
                "position [<>]|impossible position|bogus data|exceeded max_allowed_packet|truncated"
                        + "|crc check|checksum|event too (big|small)|read invalid event",
                "Either no event starts at that position (SHOW BINLOG EVENTS lists those that do),"
                        + " or the server's file is damaged there, or the event is over the 1 GB that"
                        + " a server can send, as binlog_transaction_compression can make it. To"
                        + " get past such an event, take a new snapshot."),
        UNREADABLE(
                "I/O error reading|could not find next log|could not open log",
                "The server cannot read its own file. If its binlog was reset, take a new snapshot."),
        OTHER("", "The server's error log may say more.");

        private final Pattern wording;
        private final Message remedy;

        Reason(String wording, Object... remedy) {
            this.wording = Pattern.compile(wording, Pattern.CASE_INSENSITIVE);
            this.remedy = Message.of(remedy);
        }
    }

    private final Reason reason;

    DumpException(Reason reason, String request, String cause) {
        this(reason, request, cause, reason.remedy);
    }

    private DumpException(Reason reason, String request, String cause, Message remedy) {
        super(Message.of("Cannot read ", request, ": ", cause, ". ", remedy));
        this.reason = reason;
    }

    static DumpException of(String request, ServerException refusal, Server server) {
        String text = String.valueOf(refusal.getMessage());
        Reason reason =
                refusal.code() != FATAL_ERROR_READING_BINLOG
                        ? Reason.OTHER
                        : Arrays.stream(Reason.values())
                                .filter(candidate -> candidate.wording.matcher(text).find())
                                .findFirst()
                                .orElseThrow();
        Message remedy =
                reason == Reason.PURGED
                        ? Message.of(
                                reason.remedy,
                                " ",
                                Hosting.onNewConnection(server).howToKeepBinlogs())
                        : reason.remedy;
        return new DumpException(reason, request, text, remedy);
    }

    boolean isGap() {
        return switch (reason) {
            case PURGED, AHEAD_OF_SERVER, BAD_POSITION, UNREADABLE -> true;
            default -> false;
        };
    }

    public Reason reason() {
        return reason;
    }
}
