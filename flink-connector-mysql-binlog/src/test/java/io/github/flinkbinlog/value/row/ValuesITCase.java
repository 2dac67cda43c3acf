package io.github.flinkbinlog.value.row;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.RowPackets;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.RandomColumn;
import io.github.flinkbinlog.testing.RandomColumns;
import io.github.flinkbinlog.testing.RandomTable;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.LoggedType;
import io.github.flinkbinlog.value.Row;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;

/** A value is the same from the log as from a result, and prints as the server prints it. */
class ValuesITCase {
    private static final long SEED = Long.getLong("fuzz.seed", 1);
    private static final int TABLES = Integer.getInteger("values.tables", 8);

    private final Random random = new Random(SEED);

    @EveryFlavor
    void everyType(Flavor flavor) throws Exception {
        for (int i = 0; i < TABLES; i++) {
            RandomTable table = RandomTable.ofAllKinds("t", random, flavor);
            check(flavor, table, List.of(table.create(), table.insert(30)), 20);
        }
    }

    @Test
    void jsonThatIsLoggedAsDiffs() throws Exception {
        RandomTable table = tableOf(Flavor.MYSQL_80, Stream.of(Kind.JSON, Kind.INT, Kind.JSON));
        String partial = "SET binlog_row_value_options = PARTIAL_JSON";

        LoggedTable logged =
                check(
                        Flavor.MYSQL_80,
                        table,
                        List.of(partial, table.create(), table.insert(50)),
                        50 * TABLES);

        assertThat(logged.partialUpdates()).isGreaterThan(20);
    }

    @Test
    void timesInTheOldFormsWithAndWithoutFractions() throws Exception {
        List<Kind> kinds = List.of(Kind.TIME, Kind.DATETIME, Kind.TIMESTAMP);
        RandomTable table =
                tableOf(Flavor.MARIADB, IntStream.range(0, 120).mapToObj(i -> kinds.get(i % 3)));
        assertThat(new HashSet<>(table.types()))
                .as("the key, and each kind at each scale")
                .hasSize(1 + 3 * 7);
        List<String> setUp =
                List.of(
                        "SET GLOBAL mysql56_temporal_format = OFF", table.create(),
                        "SET GLOBAL mysql56_temporal_format = ON", table.insert(60));

        LoggedTable logged = check(Flavor.MARIADB, table, setUp, 0);

        assertThat(logged.loggedTypes().stream().skip(1)).allMatch(LoggedType::isOldTemporal);
    }

    @Test
    void mariaDbsYearOfTwoDigits() throws Exception {
        var year =
                new RandomColumn(
                        "YEAR(2)", ColumnType.of(Kind.YEAR, 2, 0), () -> "" + random.nextInt(100));
        var table = new RandomTable("t", List.of(year), random, Flavor.MARIADB);

        check(Flavor.MARIADB, table, List.of(table.create(), table.insert(300)), 0);
    }

    private RandomTable tableOf(Flavor flavor, Stream<Kind> kinds) {
        return new RandomTable(
                "t", kinds.map(new RandomColumns(random, flavor)::of).toList(), random, flavor);
    }

    private static LoggedTable check(
            Flavor flavor, RandomTable table, List<String> setUp, int changes) throws Exception {
        TestServer server = TestServer.shared(flavor);
        String database = server.newDatabase();
        List<String> statements =
                new ArrayList<>(List.of("FLUSH BINARY LOGS", RandomTable.SESSION));
        statements.addAll(setUp);
        Stream.generate(table::change).limit(changes).forEach(statements::add);
        server.executeIn(database, statements.toArray(String[]::new));

        List<ColumnType> types = table.types();
        var logged = new LoggedTable(server.dataFile(server.endPosition().file()), database, types);
        Map<String, List<String>> printed = printed(server, database);
        List<Row> selected = selected(server, database, types);
        assertThat(logged.rows()).isNotEmpty().hasSameSizeAs(selected);

        var softly = new SoftAssertions();
        for (Row result : selected) {
            Row log = logged.rows().get(logged.key(result));
            for (int i = 0; i < types.size() && softly.errorsCollected().size() < 5; i++) {
                ColumnType type = types.get(i);
                Calls calls = Calls.of(log, i, type);
                List<String> actual =
                        Arrays.asList(
                                calls.call(), Calls.stored(log, i, type).call(), calls.printed());
                List<String> expected =
                        Arrays.asList(
                                Calls.of(result, i, type).call(),
                                Calls.stored(result, i, type).call(),
                                printed.get(logged.key(result)).get(i));
                if (!actual.equals(expected)) {
                    softly.assertThat(actual)
                            .as("%s under seed %d", type, SEED)
                            .isEqualTo(expected);
                }
            }
        }
        softly.assertAll();
        return logged;
    }

    private static List<Row> selected(TestServer server, String database, List<ColumnType> types)
            throws IOException {
        int[] all = IntStream.range(0, types.size()).toArray();
        String list =
                Arrays.stream(all)
                        .mapToObj(
                                i ->
                                        ResultRow.selectExpression(
                                                RandomTable.columnName(i), types.get(i)))
                        .collect(Collectors.joining(", "));
        try (Connection connection = Connection.open(server.address(), server.credentials())) {
            connection.execute("SET character_set_results = binary, time_zone = '+00:00'");
            RowPackets packets = connection.select("SELECT " + list + " FROM " + database + ".t");
            var row = new ResultRow(types, all);
            List<Row> rows = new ArrayList<>();
            while (packets.next()) {
                row.wrap(packets.array(), packets.offset(), packets.length());
                rows.add(row.copy());
            }
            return rows;
        }
    }

    /** The bytes of the text protocol, as Connector/J receives them, by the text of their keys. */
    private static Map<String, List<String>> printed(TestServer server, String database)
            throws SQLException {
        try (var root = server.connect(database);
                var statement = root.createStatement()) {
            statement.execute(RandomTable.SESSION + ", character_set_results = utf8mb4");
            Map<String, List<String>> rows = new HashMap<>();
            for (ResultSet result = statement.executeQuery("SELECT * FROM t"); result.next(); ) {
                List<String> row = new ArrayList<>();
                for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                    byte[] cell = result.getBytes(i);
                    row.add(cell == null ? null : new String(cell, StandardCharsets.ISO_8859_1));
                }
                rows.put(row.get(0), row);
            }
            return rows;
        }
    }
}
