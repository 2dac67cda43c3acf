package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/** Cuts a script into statements as the {@code mysql} client does, with its DELIMITER command. */
@Internal
public final class SqlScript {
    private static final Pattern DELIMITER_COMMAND = Pattern.compile("(?i)DELIMITER\\h+(\\S+).*");

    /** The client takes this with no delimiter too. */
    private static final Pattern USE_COMMAND =
            Pattern.compile("(?i)USE\\h+(`[^\\r\\n]+`|[^\\s;`]+)\\h*(?=\\R)");

    private static final Pattern CREATE_TABLE =
            Pattern.compile("(?i)(?<=[\\r\\n])CREATE\\s+TABLE\\s");

    /** A comment that the servers run, but for the one by which a dump asks for a sandbox. */
    private static final Pattern EXECUTABLE_COMMENT = Pattern.compile("/\\*M?!(?!999999)");

    /**
     * One statement, without its delimiter.
     *
     * @param line where it starts, from 1
     */
    public record Part(int line, String sql) {}

    private final String text;
    private final List<Part> parts = new ArrayList<>();
    private String delimiter = ";";
    private int at;
    private int line = 1;

    /** Where the present statement starts, or -1 between two statements. */
    private int start = -1;

    private int startLine;

    private SqlScript(String text) {
        this.text = text;
    }

    /**
     * @throws BinlogException if a quote or a comment is not closed
     */
    public static List<Part> split(String text) {
        SqlScript script = new SqlScript(text);
        while (script.at < text.length()) {
            script.step();
        }
        script.endStatement();
        return script.parts;
    }

    private void step() {
        char next = text.charAt(at);
        if (text.startsWith(delimiter, at)) {
            endStatement();
            moveTo(at + delimiter.length());
        } else if (next <= ' ') {
            moveTo(at + 1);
        } else if (next == '#' || (text.startsWith("--", at) && (start < 0 || isBlankAt(at + 2)))) {
            int end = text.indexOf('\n', at);
            moveTo(end < 0 ? text.length() : end);
        } else if (text.startsWith("/*", at) && find(EXECUTABLE_COMMENT) == null) {
            int end = text.indexOf("*/", at + 2);
            if (end < 0) {
                throw notClosed("comment");
            }
            moveTo(end + 2);
        } else if (start >= 0 || !clientCommand()) {
            statementText(next);
        }
    }

    private void statementText(char next) {
        // Pasted output of SHOW CREATE TABLE has no semicolons. Routines have another delimiter.
        if (start >= 0
                && (next == 'C' || next == 'c')
                && delimiter.equals(";")
                && find(CREATE_TABLE) != null) {
            endStatement();
        }
        if (start < 0) {
            start = at;
            startLine = line;
        }
        moveTo(next == '\'' || next == '"' || next == '`' ? endOfQuote(next) : at + 1);
    }

    private boolean clientCommand() {
        Matcher change = find(DELIMITER_COMMAND);
        Matcher use = find(USE_COMMAND);
        if (change != null) {
            delimiter = change.group(1);
            moveTo(change.end());
        } else if (use != null) {
            parts.add(new Part(line, use.group()));
            moveTo(use.end());
        }
        return change != null || use != null;
    }

    private int endOfQuote(char quote) {
        for (int i = at + 1; i < text.length(); i++) {
            if (text.charAt(i) == quote) {
                return i + 1;
            }
            i += text.charAt(i) == '\\' && quote != '`' ? 1 : 0;
        }
        throw notClosed("quote");
    }

    private BinlogException notClosed(String what) {
        return new BinlogException("the " + what + " in line " + line + " is not closed");
    }

    private void endStatement() {
        if (start >= 0) {
            parts.add(new Part(startLine, text.substring(start, at)));
        }
        start = -1;
    }

    private @Nullable Matcher find(Pattern pattern) {
        Matcher matcher =
                pattern.matcher(text).region(at, text.length()).useTransparentBounds(true);
        return matcher.lookingAt() ? matcher : null;
    }

    private boolean isBlankAt(int index) {
        return index >= text.length() || text.charAt(index) <= ' ';
    }

    private void moveTo(int index) {
        for (; at < index; at++) {
            line += text.charAt(at) == '\n' ? 1 : 0;
        }
    }
}
