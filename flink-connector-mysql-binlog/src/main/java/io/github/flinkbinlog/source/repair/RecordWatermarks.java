package io.github.flinkbinlog.source.repair;

import io.github.flinkbinlog.source.format.row.RepairRecord;
import org.apache.flink.api.common.eventtime.TimestampAssigner;
import org.apache.flink.api.common.eventtime.TimestampAssignerSupplier;
import org.apache.flink.api.common.eventtime.WatermarkAlignmentParams;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkGeneratorSupplier;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.table.data.RowData;

/**
 * Runs a watermark strategy for rows in a source of {@link RepairRecord}s, which knows when a
 * snapshot ends and when it is idle. Records that have no whole row are passed over.
 */
record RecordWatermarks(WatermarkStrategy<RowData> rows, int arity)
        implements WatermarkStrategy<byte[]> {

    @Override
    public WatermarkGenerator<byte[]> createWatermarkGenerator(
            WatermarkGeneratorSupplier.Context context) {
        WatermarkGenerator<RowData> generator = rows.createWatermarkGenerator(context);
        return new WatermarkGenerator<>() {
            @Override
            public void onEvent(byte[] record, long timestamp, WatermarkOutput output) {
                if (RepairRecord.hasWholeRow(record)) {
                    generator.onEvent(rowOf(record), timestamp, output);
                }
            }

            @Override
            public void onPeriodicEmit(WatermarkOutput output) {
                generator.onPeriodicEmit(output);
            }
        };
    }

    @Override
    public TimestampAssigner<byte[]> createTimestampAssigner(
            TimestampAssignerSupplier.Context context) {
        TimestampAssigner<RowData> assigner = rows.createTimestampAssigner(context);
        return (record, timestamp) ->
                RepairRecord.hasWholeRow(record)
                        ? assigner.extractTimestamp(rowOf(record), timestamp)
                        : timestamp;
    }

    @Override
    public WatermarkAlignmentParams getAlignmentParameters() {
        return rows.getAlignmentParameters();
    }

    private RowData rowOf(byte[] record) {
        return RepairRecord.rowIn(record, RepairRecord.rowLength(record), arity);
    }
}
