package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.schema.history.SchemaState;
import java.util.List;

/**
 * All that is needed to resume after the last emitted change.
 *
 * @param schemas the definitions at the offset
 * @param partial the transactions after the offset that were partly emitted; more than one only if
 *     a failover found them in another order
 */
@Internal
public record ResumeState(LogOffset offset, SchemaState schemas, List<PartialTransaction> partial) {
    /** The transactions that a server must have, because some of their rows were emitted. */
    public GtidSet emittedGtids() {
        GtidSet gtids = offset.gtids();
        for (PartialTransaction transaction : partial) {
            Gtid gtid = transaction.gtid();
            gtids = gtid == null ? gtids : gtids.with(gtid);
        }
        return gtids;
    }

    public ResumeState withSchemas(SchemaState newSchemas) {
        return new ResumeState(offset, newSchemas, partial);
    }

    public void writeTo(ByteBuilder out) {
        offset.writeTo(out);
        schemas.writeTo(out);
        out.list(partial, PartialTransaction::writeTo);
    }

    public static ResumeState readFrom(ByteCursor in) {
        return new ResumeState(
                LogOffset.readFrom(in),
                SchemaState.readFrom(in),
                in.list(PartialTransaction::readFrom));
    }
}
