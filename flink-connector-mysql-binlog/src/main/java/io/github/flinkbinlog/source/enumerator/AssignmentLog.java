package io.github.flinkbinlog.source.enumerator;

import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.source.split.RangeSplit;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the JobManager's log how far a channel has got, and what it is waiting for. */
final class AssignmentLog {
    private static final Logger LOG = LoggerFactory.getLogger(AssignmentLog.class);

    private final String channel;
    private boolean toldOfOneReader;
    private boolean toldOfWait;

    AssignmentLog(String channel) {
        this.channel = "Channel " + channel;
    }

    void freshStart(ChannelPlan plan) {
        int tables = plan.tables().size();
        LOG.info(
                "{} starts without state at {}, with {}.",
                channel,
                plan.stream().progress().offset(),
                tables == 0
                        ? "no snapshot"
                        : "a snapshot of " + tables + (tables == 1 ? " table" : " tables"));
    }

    void usingOneReader() {
        if (!toldOfOneReader) {
            toldOfOneReader = true;
            LOG.info(
                    "{} uses one reader for its snapshot until an aligned checkpoint has completed.",
                    channel);
        }
    }

    /**
     * Logs the end of a table that was cut into ranges. A reader logs the end of any other.
     *
     * @param emitted all ranges that have been emitted, including this one
     */
    void rangeEmitted(RangeSplit split, Stream<RangeSplit> emitted) {
        KeyRange range = split.range();
        if (range.isWholeTable()) {
            return;
        }
        List<RangeSplit> ofTable =
                emitted.filter(other -> other.range().table().equals(range.table()))
                        .sorted(Comparator.comparingInt(RangeSplit::number))
                        .toList();
        RangeSplit first = ofTable.get(0);
        RangeSplit last = ofTable.get(ofTable.size() - 1);
        // A table's ranges have consecutive numbers.
        if (first.range().after() == null
                && last.range().upTo() == null
                && last.number() - first.number() + 1 == ofTable.size()) {
            LOG.info("Finished the snapshot of {}: {} ranges.", range.table(), ofTable.size());
        }
    }

    void waitingForCheckpoint() {
        if (!toldOfWait) {
            toldOfWait = true;
            LOG.info(
                    "{} has emitted its snapshot, and waits for a checkpoint to complete before it reads the binlog.",
                    channel);
        }
    }

    void streamAssigned(int reader) {
        toldOfWait = false;
        LOG.info("{} has assigned the reading of the binlog to reader {}.", channel, reader);
    }
}
