package io.github.flinkbinlog.change.reader;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.UnloggedChanges;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.json.RowJson;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Migrations on real servers, read while they run, read late, and replayed from before them. */
class MigrationsITCase {
    private static final String TABLE =
            "CREATE TABLE t (id INT PRIMARY KEY, v INT, s VARCHAR(9)); INSERT INTO t VALUES (1, 1, 'a')";
    private static final String COPY_AND_SWAP =
            """
            INSERT IGNORE INTO _t_gho (id, s) SELECT id, s FROM t; \
            RENAME TABLE t TO _t_del, _t_gho TO t; DROP TABLE _t_del; \
            INSERT INTO t (id, v, s) VALUES (2, 2, 'b')""";
    private static final String DROP_AND_ADD =
            "CREATE TABLE _t_gho LIKE t; ALTER TABLE _t_gho DROP v; ALTER TABLE _t_gho ADD v INT";

    @EveryFlavor
    void aColumnThatTheCopyDroppedAndAddedAgainIsNoticed(Flavor flavor) throws IOException {
        assertRead(
                TestServer.shared(flavor),
                TABLE,
                DROP_AND_ADD + "; " + COPY_AND_SWAP,
                "changed the values of v",
                "id:2,s:b,v:2");
    }

    @Test
    void fullRowMetadataGivesTheSameJudgement() throws IOException {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String usual = server.queryValue("SELECT @@binlog_row_metadata");
        server.execute("SET GLOBAL binlog_row_metadata = FULL");
        try {
            aColumnThatTheCopyDroppedAndAddedAgainIsNoticed(Flavor.MYSQL_80);
        } finally {
            server.execute("SET GLOBAL binlog_row_metadata = " + usual);
        }
    }

    @EveryFlavor
    void aStartInMidMigrationFindsTheEarlierDdl(Flavor flavor) throws IOException {
        assertRead(
                TestServer.shared(flavor),
                TABLE + "; " + DROP_AND_ADD,
                COPY_AND_SWAP,
                "changed the values of v",
                "id:2,s:b,v:2");
    }

    @EveryFlavor
    void aNewUniqueKeyGivesAWarning(Flavor flavor) throws IOException {
        assertRead(
                TestServer.shared(flavor),
                TABLE,
                "CREATE TABLE _t_gho LIKE t; ALTER TABLE _t_gho MODIFY s VARCHAR(20), ADD UNIQUE (s); "
                        + COPY_AND_SWAP,
                "a copy that has a new or changed unique key on [s]",
                "id:2,v:2,s:b");
    }

    @EveryFlavor
    void aDropIsHarmlessOnlyIfTheCopyTakesThePlace(Flavor flavor) throws IOException {
        Reading reading = new Reading(TestServer.shared(flavor), TABLE);
        String copyAndDrop =
                "CREATE TABLE _t_new LIKE t; INSERT INTO _t_new SELECT * FROM t; DROP TABLE IF EXISTS t; ";
        reading.execute(copyAndDrop + "RENAME TABLE _t_new TO t; INSERT INTO t SET id = 2");
        reading.catchUp();
        assertThat(reading.seen).containsExactly("id:2,v:null,s:null");

        reading.execute(copyAndDrop + "CREATE TABLE t (id INT)");
        reading.catchUp();
        assertThat(reading.seen).hasSize(2).last().asString().contains("(DROP TABLE)");
    }

    @EveryFlavor
    void ddlIsHarmlessUntilATableHasRows(Flavor flavor) throws IOException {
        assertRead(
                TestServer.shared(flavor),
                TABLE,
                """
                CREATE TABLE t_1 (id INT); TRUNCATE t_1; DROP TABLE t_1; \
                CREATE TABLE draft (id INT, old INT); RENAME TABLE draft TO t_1; \
                ALTER TABLE t_1 DROP old, ADD v INT NOT NULL DEFAULT 7; \
                INSERT INTO t_1 SET id = 1; TRUNCATE t_1""",
                "id:1,v:7",
                "(TRUNCATE)");
    }

    @Test
    void aTableCreatedFromAQueryIsNotEmpty() throws IOException {
        assertRead(
                TestServer.shared(Flavor.MARIADB),
                TABLE,
                "CREATE TABLE t_1 SELECT id FROM t; TRUNCATE t_1",
                "id:1",
                "(TRUNCATE)");
    }

    @EveryFlavor
    void aShardMadeFromATemplateCanBeWidened(Flavor flavor) throws IOException {
        assertRead(
                TestServer.shared(flavor),
                TABLE + "; CREATE TABLE template (id INT, s VARCHAR(9))",
                """
                CREATE TABLE t_1 LIKE template; INSERT INTO t_1 VALUES (1, 'é'); \
                ALTER TABLE template MODIFY s VARCHAR(99); ALTER TABLE t_1 MODIFY s VARCHAR(99); \
                INSERT INTO t_1 VALUES (2, 'b')""",
                "id:1,s:é",
                "id:2,s:b");
    }

    @EveryFlavor
    void aReplayTakesTheDatabasesCharacterSetUnlessItWasAltered(Flavor flavor) throws IOException {
        TestServer server = TestServer.shared(flavor);
        String db = server.newDatabase() + "_unlogged";
        server.execute("SET sql_log_bin = 0", "CREATE DATABASE " + db + " CHARSET latin1");
        Reading widened = new Reading(server, db, "CREATE TABLE t (s TEXT)");
        widened.execute("INSERT INTO t VALUES ('é'); ALTER TABLE t MODIFY s LONGTEXT");
        assertThat(replay(widened)).containsExactly("s:é");

        // Here the rows are in Latin-1, although the database and the column are now in UTF-8.
        Reading converted =
                new Reading(
                        server,
                        db,
                        "CREATE TABLE t_1 (s TEXT); ALTER DATABASE DEFAULT CHARSET utf8mb4");
        converted.execute(
                "INSERT INTO t_1 VALUES ('é'); ALTER TABLE t_1 MODIFY s LONGTEXT CHARSET utf8mb4");
        assertThatThrownBy(() -> replay(converted)).hasMessageContaining("cannot be known");
    }

    /** Reads with no state, from the place at which another reading stands. */
    private static List<String> replay(Reading other) throws IOException {
        LogBoundary start = new LogBoundary.AtPosition(other.progress.offset().position(), 0, 0);
        Reading replay = new Reading(other, other.locate(start));
        replay.catchUp();
        return replay.seen;
    }

    /** Expects the same rows and warnings in each of the three ways to read the changes. */
    private static void assertRead(
            TestServer server, String setup, String changes, String... expected)
            throws IOException {
        Reading live = new Reading(server, setup);
        Reading late = new Reading(live, live.progress);
        for (String sql : changes.split("; ")) {
            live.execute(sql);
            live.catchUp();
        }
        List<String> replayed = replay(late);
        late.catchUp();

        assertThat(live.seen).hasSameSizeAs(expected);
        for (int i = 0; i < expected.length; i++) {
            assertThat(live.seen.get(i)).contains(expected[i]);
        }
        assertThat(late.seen).isEqualTo(live.seen);
        assertThat(replayed).isEqualTo(live.seen);
    }

    /** A reader that is restored from its stored progress each time that it catches up. */
    private static final class Reading implements ChangeHandler {
        final TestServer server;
        final String db;
        final List<String> seen = new ArrayList<>();
        ResumeState progress;

        Reading(TestServer server, String setup) throws IOException {
            this(server, server.newDatabase(), setup);
        }

        Reading(TestServer server, String db, String setup) throws IOException {
            this.server = server;
            this.db = db;
            execute(setup);
            progress = locate(new LogBoundary.Latest());
        }

        Reading(Reading other, ResumeState from) {
            server = other.server;
            db = other.db;
            progress = from;
        }

        void execute(String script) {
            server.executeIn(db, script.split("; "));
        }

        ResumeState locate(LogBoundary start) throws IOException {
            try (ServerBinlog log = ServerBinlog.connect(server.serverSettings())) {
                return new StartLocator(log).locate(start, new TableFilter(db, "t(_\\d)?"));
            }
        }

        void catchUp() throws IOException {
            try (ServerBinlog log = ServerBinlog.connect(server.serverSettings());
                    ChangeReader reader =
                            new ChangeReader(
                                    log,
                                    progress,
                                    progress.schemas().filter(),
                                    StopCondition.LOG_END,
                                    true)) {
                ChangeReader.Step step;
                do {
                    step = reader.step(this);
                } while (step != ChangeReader.Step.ENDED);
                ByteBuilder stored = new ByteBuilder();
                reader.progress().writeTo(stored);
                progress = ResumeState.readFrom(new ByteCursor(stored.toByteArray()));
            }
        }

        @Override
        public void change(Change change, Transaction transaction) {
            ByteBuilder json = new ByteBuilder();
            new RowJson().write(change.table(), change.after(), json);
            seen.add(json.toString().replaceAll("[\"{}]", ""));
        }

        @Override
        public void statement(LoggedStatement statement, Transaction transaction) {
            new UnloggedChanges(false, column -> true, column -> false, seen::add).check(statement);
        }
    }
}
