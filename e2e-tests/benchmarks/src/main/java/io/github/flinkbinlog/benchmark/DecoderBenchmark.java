package io.github.flinkbinlog.benchmark;

import io.github.flinkbinlog.position.FilePosition;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** Three passes over one binlog file in memory. {@link DecoderPart} sets the parameters. */
@State(Scope.Benchmark)
public class DecoderBenchmark {
    private static final int LENGTH_OFFSET = 9;

    @Param("")
    public String file = "";

    @Param("0")
    public int rows;

    private byte[] log = {};

    @Setup
    public void load() throws IOException {
        log = Files.readAllBytes(Path.of(file));
    }

    @Benchmark
    public void own(Blackhole cells) {
        new OwnDecoder(cells).read(log).require(Ids.below(rows));
    }

    @Benchmark
    public void peer(Blackhole cells) throws IOException {
        new PeerDecoder(cells).read(log).require(Ids.below(rows));
    }

    @Benchmark
    public void checksums() {
        ByteBuffer bytes = ByteBuffer.wrap(log).order(ByteOrder.LITTLE_ENDIAN);
        CRC32 crc = new CRC32();
        for (int at = (int) FilePosition.FIRST_EVENT;
                at < log.length;
                at += eventLength(bytes, at)) {
            int covered = eventLength(bytes, at) - Integer.BYTES;
            crc.reset();
            crc.update(log, at, covered);
            if ((int) crc.getValue() != bytes.getInt(at + covered)) {
                throw new IllegalStateException("The event at " + at + " has a wrong checksum");
            }
        }
    }

    static int eventLength(ByteBuffer littleEndian, int event) {
        return littleEndian.getInt(event + LENGTH_OFFSET);
    }
}
