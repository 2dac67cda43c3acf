package io.github.flinkbinlog;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.Test;

/** SQL and the tool each name a setting in their own words, and change no other text. */
class MessageTest {
    private static final String TABLE = "'scan.startup.timestamp-millis'";

    private final BinlogException error =
            new BinlogException(
                    Message.of("Table ", TABLE, " is new. Raise ", Term.START_TIME, "."));

    @Test
    void sqlNamesTheOption() {
        assertThat(error)
                .hasMessage("Table " + TABLE + " is new. Raise 'scan.startup.timestamp-millis'.");
    }

    @Test
    void theToolNamesTheFlagAndKeepsATableThatIsNamedLikeAnOption() {
        assertThat(inTool(error)).isEqualTo("Table " + TABLE + " is new. Raise --start-time.");
        assertThat(inTool(new BinlogException("No table " + TABLE))).isEqualTo("No table " + TABLE);
    }

    @Test
    void aQuotedCauseKeepsItsTerms() {
        IOException hosts = new IOException("a: refused\nb: " + error.getMessage());
        hosts.addSuppressed(error);
        BinlogException outer =
                new BinlogException(
                        Message.of("Gave up", Term.RETRY_LIMIT_HINT, ": ", hosts.getMessage()),
                        hosts);

        assertThat(inTool(outer)).isEqualTo("Gave up: a: refused\nb: " + inTool(error));
    }

    @Test
    void anErrorCanBeSentBetweenFlinksProcesses() throws Exception {
        assertThat(inTool(InstantiationUtil.clone(error))).isEqualTo(inTool(error));
    }

    private static String inTool(Throwable error) {
        return Message.from(error).render(Term::inTool);
    }
}
