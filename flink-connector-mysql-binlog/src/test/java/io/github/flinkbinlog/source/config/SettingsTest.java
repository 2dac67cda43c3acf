package io.github.flinkbinlog.source.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.client.Password;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.client.TlsSettings;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.source.config.ChannelSettings.Snapshot;
import io.github.flinkbinlog.transport.ServerIdRange;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    private static final String UUID = "11111111-2222-3333-4444-555555555555";

    private final List<String> warnings = new ArrayList<>();
    private final Configuration job = new Configuration();

    @Test
    void theDefaultsTakeASnapshotAndRetryByTime() {
        Settings settings = parse("");
        ChannelSettings channel = settings.source().channels().get(0);
        assertThat(channel.snapshot()).isEqualTo(Snapshot.THEN_STREAM);
        assertThat(channel.isBounded()).isFalse();
        assertThat(channel.server().maxRetries()).isNull();
        assertThat(channel.server().credentials().tls().mode()).isEqualTo(SslMode.PREFERRED);
        assertThat(settings.source().failOnUnloggedChanges()).isTrue();
        assertThat(warnings).isEmpty();
    }

    @Test
    void filesAreReadFromEndToEnd() {
        assertThat(parse("hostname | path=/logs").source().channels())
                .containsExactly(
                        new ChannelSettings(
                                "default",
                                null,
                                "/logs",
                                null,
                                null,
                                true,
                                false,
                                Snapshot.NONE,
                                new LogBoundary.Earliest(),
                                new LogBoundary.Latest()));
    }

    @Test
    void valuesAreReadAsPeopleTypeThem() {
        ChannelSettings channel =
                channel(
                        "hostname= a , b:1 ,[::1]:2, ::2 | port= 7 | ssl.mode=Verify_CA | password= p'w, | server-id=5400-5404"
                                + " | scan.startup.mode=SPECIFIC-OFFSET | scan.startup.specific-offset.gtid-set="
                                + UUID
                                + ":1-3,\n"
                                + UUID
                                + ":5,\\n"
                                + UUID
                                + ":7");
        assertThat(channel.server().hosts()).hasToString("[a:7, b:1, [::1]:2, [::2]:7]");
        assertThat(channel.server().credentials().tls().mode()).isEqualTo(SslMode.VERIFY_CA);
        assertThat(channel.server().credentials().password()).isEqualTo(new Password(" p'w,"));
        assertThat(channel.server().serverId()).isEqualTo(new ServerIdRange(5400, 5404));
        assertThat(channel.start())
                .isEqualTo(new LogBoundary.AtGtids(GtidSet.parse(UUID + ":1-3:5:7"), 0, 0));
    }

    @Test
    void aPasswordFileLosesOnlyItsLineEnd(@TempDir Path folder) throws Exception {
        Path file = Files.writeString(folder.resolve("password"), " pä ss \r\n");
        assertThat(
                        channel("password | password-file=" + file)
                                .server()
                                .credentials()
                                .password()
                                .read()
                                .value())
                .isEqualTo(" pä ss ");
    }

    @Test
    void aChannelOverridesTheTable() {
        List<ChannelSettings> channels =
                parse(
                                "channels=eu; us ;old | channels.us.hostname=us | channels.us.password=other | channels.us.scan.startup.mode=timestamp"
                                        + " | channels.us.scan.startup.timestamp-millis=9 | channels.old.path=/logs")
                        .source()
                        .channels();
        assertThat(channels).extracting(ChannelSettings::name).containsExactly("eu", "us", "old");
        assertThat(channels)
                .extracting(ChannelSettings::start)
                .containsExactly(
                        new LogBoundary.Latest(),
                        new LogBoundary.AtTime(9),
                        new LogBoundary.Earliest());
        assertThat(channels.get(0).server().hosts()).hasToString("[db:3306]");
        assertThat(channels.get(1).server().credentials().password())
                .isEqualTo(new Password("other"));
        assertThat(channels.get(2).server()).isNull();
    }

    @Test
    void heartbeatsCannotBeTurnedOff() {
        assertThat(channel("heartbeat.interval=0s").server().heartbeatInterval())
                .isEqualTo(Duration.ofSeconds(5));
        assertThat(warnings).singleElement().asString().contains("heartbeat.interval");
    }

    @Test
    void anAppendOnlyTableWarnsOfUnloggedChangesUnlessToldToFail() {
        String appendOnly = "scan.read-changelog-as-append-only.enabled=TRUE";
        assertThat(parse(appendOnly).source().failOnUnloggedChanges()).isFalse();
        assertThat(
                        parse(appendOnly + " | scan.unlogged-changes=fail")
                                .source()
                                .failOnUnloggedChanges())
                .isTrue();
    }

    @Test
    void theJobGivesTheZoneAndTheKindOfExecution() {
        assertThat(ExecutionSettings.of(job)).isEqualTo(ExecutionSettings.UNKNOWN);
        job.setString("execution.checkpointing.interval", "1s");
        assertThat(ExecutionSettings.of(job)).isEqualTo(ExecutionSettings.ALIGNED_CHECKPOINTS);
        job.setString("execution.runtime-mode", "automatic");
        assertThat(ExecutionSettings.of(job)).isEqualTo(ExecutionSettings.UNKNOWN);
        job.setString("execution.checkpointing.unaligned", "true");
        assertThat(ExecutionSettings.of(job)).isEqualTo(ExecutionSettings.UNALIGNED_CHECKPOINTS);
        job.setString("execution.runtime-mode", "batch");
        assertThat(parse("scan.startup.mode=snapshot").isInsertOnly()).isTrue();
        job.setString("table.local-time-zone", "Asia/Tokyo");
        assertThat(parse("").output().zone()).isEqualTo(ZoneId.of("Asia/Tokyo"));
        assertThat(parse("server-time-zone=+05:30").output().zone()).isEqualTo(ZoneId.of("+05:30"));
    }

    @Test
    void secretsAreHiddenAndSettingsSerialize() throws Exception {
        List<String> secretKeys =
                Options.ALL.stream().filter(SettingsTest::isPassword).map(Option::key).toList();
        assertThat(secretKeys).hasSize(3).allMatch(GlobalConfiguration::isSensitive);
        SourceSettings source =
                parse("ssl.ca-password=hunter2 | ssl.key-password=hunter2").source();
        assertThat(source.toString()).doesNotContain("hunter2");
        assertThat(InstantiationUtil.clone(source)).isEqualTo(source);
    }

    @ParameterizedTest
    @CsvSource(
            delimiterString = " -> ",
            quoteCharacter = '"',
            textBlock =
                    """
            hostnme=a -> The nearest is 'hostname'
            user=a -> The nearest is 'username'
            scan.start.mode=a -> The nearest is 'scan.startup.mode'
            channels=a | channels.a.prot=1 -> The nearest is 'channels.a.port'
            channels.a.port=1 -> belongs to no channel
            channels=a | channels.a.table-name=t -> cannot differ between channels
            channels=a;b -> read the same log
            channels=a;a -> distinct names
            hostname -> Set 'hostname' to read a server, or 'path'
            table-name -> 'table-name' is missing
            table-name=* -> must be a regular expression
            path=/logs -> 'hostname' and 'path' exclude each other
            hostname | path=/logs | scan.startup.mode=initial -> needs a server
            hostname=a b -> 'hostname' is wrong
            port=70000 -> 'port' cannot be '70000'
            server-id=9-1 -> 'server-id' cannot be '9-1'
            verify-checksums=yes -> true or false
            connect.timeout=soon -> 'connect.timeout' cannot be 'soon'
            server-time-zone=Mars -> 'server-time-zone' cannot be 'Mars'
            password | password-file=/no/such/file -> 'password-file' must name
            ssl.key=k.pem -> needs 'ssl.certificate'
            scan.startup.mode=earliest -> one of initial, snapshot, earliest-offset
            scan.startup.mode=timestamp -> 'scan.startup.timestamp-millis' is missing
            scan.startup.timestamp-millis=1 -> unless 'scan.startup.mode' is 'timestamp'
            scan.startup.mode=specific-offset -> 'specific-offset' needs
            scan.startup.mode=specific-offset | scan.startup.specific-offset.pos=4 -> offset.file' is missing
            scan.startup.mode=specific-offset | scan.startup.specific-offset.gtid-set=x -> gtid-set' cannot be 'x'
            scan.bounded.mode=timestamp | scan.bounded.timestamp-millis=1 -> may be past the end
            scan.startup.mode=timestamp | scan.startup.timestamp-millis=2 | scan.bounded.mode=timestamp | scan.bounded.timestamp-millis=1 -> lies before
            scan.parallel-files.enabled=true -> append-only.enabled' = 'true'
            scan.parallel-files.enabled=true | scan.read-changelog-as-append-only.enabled=true -> 'scan.bounded.mode'
            changelog-mode=upsert | scan.read-changelog-as-append-only.enabled=true -> exclude each other
            use.legacy.json.format=true -> 'use.legacy.json.format' asks for
            debezium.skipped.operations=d -> 'debezium.skipped.operations' asks for
            debezium.column.mask.with.3.chars=a -> mask them in the query
            debezium.event.deserialization.failure.handling.mode=warn -> always stops the job
            debezium.snapshot.mode=never | scan.incremental.snapshot.enabled=false -> 'scan.startup.mode'
            jdbc.properties.zeroDateTimeBehavior=ROUND -> A zero date is NULL
            ssl.ca=a.pem | debezium.database.ssl.truststore=b.jks -> disagree
            """)
    void aWrongOptionIsNamed(String options, String message) {
        assertThatThrownBy(() -> parse(options))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(
            delimiterString = " -> ",
            textBlock =
                    """
            jdbc.properties.useSSL=false -> DISABLED
            jdbc.properties.useSSL=true | jdbc.properties.requireSSL=true -> REQUIRED
            jdbc.properties.verifyServerCertificate=true -> VERIFY_CA
            jdbc.properties.sslMode=VERIFY_IDENTITY | debezium.database.ssl.mode=required -> VERIFY_IDENTITY
            jdbc.properties.useSSL=false | debezium.database.ssl.mode=required -> REQUIRED
            ssl.ca=ca.pem -> VERIFY_CA
            """)
    void theStrictestTlsSettingHolds(String options, SslMode mode) {
        assertThat(channel(options).server().credentials().tls().mode()).isEqualTo(mode);
        assertThat(warnings).isEmpty();
    }

    @Test
    void flinkCdcsKeyStoresAreHonoured() {
        TlsSettings tls =
                channel(
                                "debezium.database.ssl.truststore=/a b.jks | jdbc.properties.trustCertificateKeyStoreUrl=file:/a%20b.jks"
                                        + " | debezium.database.ssl.truststore.password=x | debezium.database.ssl.keystore=/c.p12"
                                        + " | debezium.database.ssl.keystore.password=y")
                        .server()
                        .credentials()
                        .tls();
        assertThat(tls)
                .isEqualTo(
                        new TlsSettings(
                                SslMode.VERIFY_CA,
                                "/a b.jks",
                                new Password("x"),
                                "/c.p12",
                                null,
                                new Password("y")));
    }

    @Test
    void eachKeyWithNoEffectGetsOneWarning() {
        List<String> keys =
                new ArrayList<>(
                        FlinkCdcOptions.keys().filter(key -> !key.startsWith("use.")).toList());
        keys.addAll(
                List.of(
                        "debezium.snapshot.mode",
                        "debezium.max.queue.size",
                        "jdbc.properties.tinyInt1isBit"));
        parse(String.join("=1 | ", keys) + "=1 | use.legacy.json.format=false");
        assertThat(warnings)
                .map(warning -> warning.split("'")[1])
                .containsExactlyInAnyOrderElementsOf(keys);
    }

    private static boolean isPassword(Option<?> option) {
        try {
            return option.parser().apply("x") instanceof Password;
        } catch (RuntimeException notText) {
            return false;
        }
    }

    private ChannelSettings channel(String changes) {
        return parse(changes).source().channels().get(0);
    }

    /** Parses a valid table with some changes: {@code key=value} sets, and a bare key removes. */
    private Settings parse(String changes) {
        Map<String, String> options =
                new HashMap<>(
                        Map.of(
                                "hostname",
                                "db",
                                "username",
                                "cdc",
                                "password",
                                "hunter2",
                                "database-name",
                                "shop",
                                "table-name",
                                "t"));
        for (String change : changes.split(" \\| ")) {
            String[] parts = change.split("=", 2);
            options.compute(parts[0], (key, old) -> parts.length == 2 ? parts[1] : null);
        }
        return Settings.parse(options, job, warnings::add);
    }
}
