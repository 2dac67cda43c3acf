package io.github.flinkbinlog.source.enumerator;

import static io.github.flinkbinlog.source.reader.Splits.finishedRange;
import static io.github.flinkbinlog.source.reader.Splits.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.change.log.FileBinlog;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.config.Settings;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.format.JsonFormat;
import io.github.flinkbinlog.source.format.RecordConverter;
import io.github.flinkbinlog.source.format.RecordFormat;
import io.github.flinkbinlog.source.reader.Splits;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who gets which split, in the orders of events that a real cluster only sometimes has. */
class ChannelAssignerTest {
    private static final StreamSplit STREAM = Splits.stream("default", 1);

    private final List<String> assigned = new ArrayList<>();

    private static Channel channel(String mode) {
        SourceSettings settings = Splits.settings(Map.of("scan.startup.mode", mode));
        return new Channel(
                settings.channels().get(0), settings, new JsonFormat(MessageFormat.MESSAGE));
    }

    /** Two readers, of which 0 is the stream's, and two ranges. */
    private static ChannelAssigner assigner(String mode) {
        return assigner(channel(mode));
    }

    private static ChannelAssigner assigner(Channel channel) {
        return new ChannelAssigner(
                channel,
                0,
                2,
                new EnumeratorState.ChannelState(
                        "default",
                        new ChannelPlan(STREAM, List.of(), null, false, 2),
                        List.of(range(0), range(1)),
                        List.of()));
    }

    private List<String> assign(
            ChannelAssigner assigner, boolean checkpointing, Integer... readers) {
        assigned.clear();
        assigner.assign(
                new TreeSet<>(List.of(readers)),
                checkpointing,
                (split, reader) ->
                        assigned.add(
                                (split instanceof StreamSplit ? "stream" : split.number())
                                        + " to "
                                        + reader));
        return assigned;
    }

    @Test
    void theStreamWaitsForACheckpointOfAnotherReadersRows() {
        ChannelAssigner assigner = assigner("initial");
        assertThat(assign(assigner, true, 0, 1)).containsExactly("0 to 0", "1 to 1");
        assigner.reported(0, finishedRange(0), false);
        assigner.reported(1, finishedRange(1), false);
        assertThat(assign(assigner, true, 0, 1)).isEmpty();
        assigner.reported(1, finishedRange(1), true);
        assertThat(assign(assigner, true, 0, 1)).containsExactly("stream to 0");
    }

    @Test
    void aFailureTakesBackWhatNoCheckpointHolds() {
        ChannelAssigner assigner = assigner("initial");
        assertThat(assign(assigner, false, 0, 1)).containsExactly("0 to 0", "1 to 0");
        assigner.reported(0, finishedRange(0), true);
        assigner.reported(0, finishedRange(1), false);
        assertThat(assign(assigner, false, 0, 1)).containsExactly("stream to 0");
        assigner.readerFailed(0, List.of(range(1), STREAM));
        assertThat(assign(assigner, false, 0, 1)).containsExactly("1 to 0");
    }

    @Test
    void aRangeThatIsGivenBackTwiceIsReadOnce() {
        ChannelAssigner assigner = assigner("initial");
        assign(assigner, true, 0, 1);
        assigner.readerFailed(1, List.of());
        assigner.reported(1, range(1), true);
        assertThat(assign(assigner, false, 0, 1)).containsExactly("1 to 0");
        assigner.readerFailed(1, List.of());
        assigner.reported(1, range(1), true);
        assertThat(assign(assigner, true, 0, 1)).isEmpty();
    }

    private record FollowingFormat() implements RecordFormat<String> {
        @Override
        public TypeInformation<String> producedType() {
            return Types.STRING;
        }

        @Override
        public boolean followsSchemas() {
            return true;
        }

        @Override
        public RecordConverter<String> open(String channel, ClassLoader userCode) {
            throw new UnsupportedOperationException();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"STREAMING", "BATCH"})
    void aPipelinesOtherReadersWaitUntilTheSinkHasAllTables(String mode) {
        SourceSettings settings =
                Settings.parse(
                                Map.of(
                                        "hostname",
                                        "db",
                                        "username",
                                        "cdc",
                                        "tables",
                                        "shop.t",
                                        "scan.startup.mode",
                                        "snapshot"),
                                Configuration.fromMap(Map.of("execution.runtime-mode", mode)),
                                warning -> {})
                        .source();
        ChannelAssigner assigner =
                assigner(new Channel(settings.channels().get(0), settings, new FollowingFormat()));
        assigner.planned(
                new SplitPlanner.Step(
                        new ChannelPlan(STREAM, List.of(), null, false, 3), range(2)));
        assertThat(assign(assigner, true, 0, 1)).containsExactly("0 to 0", "1 to 0");

        if (mode.equals("BATCH")) {
            assigner.tablesAnnounced();
        } else {
            assigner.reported(0, finishedRange(0), true);
        }
        assertThat(assign(assigner, true, 0, 1)).startsWith("2 to 1");
    }

    @Test
    void aBoundedReadDoesNotWaitForAReaderThatHasNoSlot() {
        assertThat(assign(assigner("snapshot"), false, 1)).containsExactly("0 to 1", "1 to 1");
    }

    @Test
    void filesThatWereBeingSplitOffCannotBeRestoredAsOneStream() {
        StreamSplit files =
                STREAM.with(
                        new ResumeState(
                                LogOffset.startOf(FileBinlog.IDENTITY, "binlog.000001"),
                                STREAM.progress().schemas(),
                                List.of()));
        var state =
                new EnumeratorState.ChannelState(
                        "default",
                        new ChannelPlan(files, List.of(), null, true, 1),
                        List.of(),
                        List.of());
        assertThatThrownBy(() -> new ChannelAssigner(channel("earliest-offset"), 0, 2, state))
                .hasMessageContaining("'scan.parallel-files.enabled' = 'true'");
    }
}
