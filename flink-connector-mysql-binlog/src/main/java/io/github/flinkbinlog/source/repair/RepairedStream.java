package io.github.flinkbinlog.source.repair;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.format.row.RepairRecord;
import io.github.flinkbinlog.source.format.row.RepairRecordFormat;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.table.data.RowData;

/** Adds a source and its {@link RepairOperator} to a job. */
@Internal
public final class RepairedStream {
    private RepairedStream() {}

    /** The strategy for the source, given the one for its rows. */
    public static WatermarkStrategy<byte[]> watermarks(
            WatermarkStrategy<RowData> strategy, RepairRecordFormat format) {
        return new RecordWatermarks(strategy, format.rows().fields().size());
    }

    /** The changelog that the records of a source with these settings and this format amount to. */
    public static SingleOutputStreamOperator<RowData> of(
            DataStream<byte[]> records,
            SourceSettings settings,
            RepairRecordFormat format,
            String name) {
        boolean hasSeveralOrigins =
                settings.channels().size() > 1 || !settings.tables().namesOneTable();
        return records.keyBy(RepairRecord::bucket, Types.INT)
                .transform(
                        name,
                        format.rows().producedType(),
                        new RepairOperator(format.rows(), hasSeveralOrigins));
    }
}
