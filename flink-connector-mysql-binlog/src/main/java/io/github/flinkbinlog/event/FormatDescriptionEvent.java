package io.github.flinkbinlog.event;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;

/** Opens each file, and says how the events after it are laid out. */
public final class FormatDescriptionEvent implements EventBody {
    /** Stands in for the rotate event that a server sends before any format description. */
    static final FormatDescriptionEvent NONE =
            new FormatDescriptionEvent(
                    new ServerVersion("", false, 0, 0, 0), 0, new byte[0], Checksum.UNDEFINED);

    private static final int BINLOG_VERSION = 4;
    private static final int SERVER_VERSION_LENGTH = 50;

    /** The footer of the events that follow. Servers from before checksums leave it undefined. */
    public enum Checksum {
        OFF,
        CRC32,
        UNDEFINED
    }

    private final ServerVersion version;
    private final long created;
    private final byte[] postHeaderLengths;
    private final Checksum checksum;
    private final int tableIdWidth;

    private FormatDescriptionEvent(
            ServerVersion version, long created, byte[] postHeaderLengths, Checksum checksum) {
        this.version = version;
        this.created = created;
        this.postHeaderLengths = postHeaderLengths;
        this.checksum = checksum;
        this.tableIdWidth = postHeaderLength(EventType.TABLE_MAP) == 6 ? 4 : 6;
    }

    /** Reads the body, including the checksum footer. */
    static FormatDescriptionEvent read(ByteCursor in) {
        int binlogVersion = in.u16();
        String serverVersion = in.utf8(SERVER_VERSION_LENGTH).split("\0", 2)[0];
        long created = in.u32();
        int headerLength = in.u8();
        if (binlogVersion != BINLOG_VERSION || headerLength != Header.LENGTH) {
            throw new CorruptDataException(
                    "it declares binlog version "
                            + binlogVersion
                            + " with headers of "
                            + headerLength
                            + " bytes, where servers write 4 and 19");
        }
        ServerVersion version =
                ServerVersion.parse(serverVersion)
                        .orElseThrow(
                                () ->
                                        new CorruptDataException(
                                                "it does not give a server version"));
        if (!hasFooter(version)) {
            return new FormatDescriptionEvent(
                    version, created, in.bytes(in.remaining()), Checksum.UNDEFINED);
        }
        byte[] lengths = in.bytes(in.remaining() - 1L - Header.CHECKSUM_LENGTH);
        return new FormatDescriptionEvent(version, created, lengths, checksum(in.u8()));
    }

    private static Checksum checksum(int code) {
        return switch (code) {
            case 0 -> Checksum.OFF;
            case 1 -> Checksum.CRC32;
            case 255 -> Checksum.UNDEFINED;
            default -> throw new CorruptDataException("checksum algorithm " + code + " is unknown");
        };
    }

    private static boolean hasFooter(ServerVersion version) {
        return version.isMariaDb() ? version.atLeast(5, 3, 0) : version.atLeast(5, 6, 1);
    }

    public int binlogVersion() {
        return BINLOG_VERSION;
    }

    public String serverVersion() {
        return version.text();
    }

    /**
     * @hidden
     */
    @Internal
    public ServerVersion version() {
        return version;
    }

    public boolean isMariaDb() {
        return version.isMariaDb();
    }

    /**
     * When the file was created, in seconds since 1970, if it is the first since the server
     * started. Otherwise 0.
     */
    public long created() {
        return created;
    }

    public Checksum checksum() {
        return checksum;
    }

    /** The length of the fixed part of a type's body; 0 if the server does not know the type. */
    public int postHeaderLength(EventType type) {
        int index = type.code() - 1;
        return index >= 0 && index < postHeaderLengths.length ? postHeaderLengths[index] & 0xff : 0;
    }

    /**
     * @hidden
     */
    @Internal
    public int tableIdWidth() {
        return tableIdWidth;
    }

    /**
     * Whether this event itself ends in four checksum bytes. On servers that know checksums, it
     * does even if they are off.
     */
    boolean hasFooter() {
        return hasFooter(version);
    }
}
