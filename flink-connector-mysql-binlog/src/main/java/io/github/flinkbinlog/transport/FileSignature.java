package io.github.flinkbinlog.transport;

import java.util.HexFormat;
import java.util.regex.Pattern;

/** What a file is, by its first bytes. */
enum FileSignature {
    BINLOG("fe62696e", ""),
    GZIP("1f8b", "it is an archive inside an archive. Unpack it first"),
    ZSTD("28b52ffd", "it is an archive inside an archive. Unpack it first"),
    ENCRYPTED(
            "fd62696e",
            "MySQL encrypted it (binlog_encryption=ON). Read the log from the server, which"
                    + " decrypts it"),
    INNODB_BINLOG(
            "fefe0d01",
            "it is a file of MariaDB's InnoDB binlog (binlog_storage_engine=innodb), which cannot be read. Use the files of a server that writes a classic binlog"),
    OTHER_ARCHIVE(
            "425a68|fd377a58|04224d18|504b0304|377abcaf|.{514}7573746172",
            "it is a kind of archive that cannot be read. Unpack it, or pack each file by itself"
                    + " with gzip or zstd"),
    TEXT_DUMP(
            "(?!)",
            "it is the text that mysqlbinlog prints. Use the binary file, or copy that from the"
                    + " server with the tool's `events --raw`"),
    UNKNOWN("", "it does not start with a binlog's magic number, fe 62 69 6e. Check the path");

    /** How many leading bytes are needed to tell the kinds apart. */
    static final int LENGTH = 512;

    private static final Pattern DUMP_TEXT =
            Pattern.compile("(?m)^(/\\*M?!\\d|# at \\d|DELIMITER )");

    private final Pattern hexStart;
    private final String refusal;

    FileSignature(String hexStart, String refusal) {
        this.hexStart = Pattern.compile(hexStart);
        this.refusal = refusal;
    }

    static FileSignature of(byte[] start) {
        String hex = HexFormat.of().formatHex(start);
        for (FileSignature kind : values()) {
            if (kind != UNKNOWN && kind.hexStart.matcher(hex).lookingAt()) {
                return kind;
            }
        }
        return DUMP_TEXT.matcher(PlainText.decode(start)).find() ? TEXT_DUMP : UNKNOWN;
    }

    /** Why a file of this kind cannot be read as a binlog, and the remedy. */
    String refusal() {
        return refusal;
    }
}
