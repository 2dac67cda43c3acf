package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.schema.TableId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.annotation.Nullable;

/** Finds the tables that statement-format DML writes, leaving out those that it only reads. */
final class DmlTargetParser {
    private static final Set<String> NOT_ALIASES =
            Set.of(
                    """
                    CROSS FOR FORCE IGNORE INNER JOIN LEFT LIMIT NATURAL ON ORDER PARTITION
                    RETURNING RIGHT SET STRAIGHT_JOIN USE USING WHERE"""
                            .split("\\s+"));

    /** A table in a FROM list, and the name that the rest of the statement knows it by. */
    private record Reference(TableId table, String alias) {}

    private final TokenCursor in;
    private final List<Reference> references = new ArrayList<>();
    private final Set<String> commonTables = new HashSet<>();

    private DmlTargetParser(TokenCursor in) {
        this.in = in;
    }

    static ParsedStatement read(TokenCursor in) {
        DmlTargetParser reader = new DmlTargetParser(in);
        if (in.accept("ANALYZE") && in.accept("FORMAT", "=")) {
            in.next();
        }
        reader.commonTables();
        String verb = in.next().keyword();
        List<ParsedStatement.Target> targets;
        try {
            targets = reader.targets(verb);
        } catch (UnreadableStatementException e) {
            targets = reader.everyReference(null);
        }
        return targets.isEmpty() ? ParsedStatement.NONE : new ParsedStatement.Write(verb, targets);
    }

    private void commonTables() {
        if (in.accept("WITH")) {
            in.accept("RECURSIVE");
            do {
                commonTables.add(in.name());
                in.skipTo(",", "UPDATE", "DELETE", "SELECT");
            } while (in.accept(","));
        }
    }

    private List<ParsedStatement.Target> targets(String verb) {
        in.skipAll("LOW_PRIORITY", "DELAYED", "HIGH_PRIORITY", "IGNORE");
        switch (verb) {
            case "INSERT", "REPLACE" -> in.accept("INTO");
            case "LOAD" -> {
                in.skipTo("INTO");
                in.expect("INTO", "TABLE");
            }
            case "UPDATE" -> {
                return update();
            }
            case "DELETE" -> {
                return delete();
            }
            default -> {
                return List.of();
            }
        }
        return List.of(new ParsedStatement.Target(in.table(), null));
    }

    private List<ParsedStatement.Target> update() {
        references();
        in.expect("SET");
        if (references.size() == 1 && commonTables.isEmpty()) {
            return everyReference(null);
        }
        List<ParsedStatement.Target> targets = new ArrayList<>();
        do {
            List<String> path = path();
            int last = path.size() - 1;
            targets.addAll(last == 0 ? everyReference(path.get(0)) : named(path.subList(0, last)));
            in.skipTo(",", "WHERE", "ORDER", "LIMIT");
        } while (in.accept(","));
        return targets;
    }

    private List<ParsedStatement.Target> delete() {
        in.skipAll("QUICK", "LOW_PRIORITY", "IGNORE");
        if (in.dialect().mariaDb() && in.at("HISTORY", "FROM")) {
            return List.of();
        }
        boolean from = in.accept("FROM");
        List<List<String>> paths = new ArrayList<>();
        do {
            paths.add(path());
        } while (in.accept(","));
        if (in.accept(from ? "USING" : "FROM")) {
            references();
            return paths.stream().flatMap(path -> named(path).stream()).toList();
        }
        List<String> path = paths.get(0);
        String database = path.size() > 1 ? path.get(0) : in.database();
        return List.of(
                new ParsedStatement.Target(new TableId(database, path.get(path.size() - 1)), null));
    }

    private List<String> path() {
        List<String> path = new ArrayList<>();
        do {
            if (path.isEmpty() || !in.accept("*")) {
                path.add(in.name());
            }
        } while (in.accept("."));
        return path;
    }

    private List<ParsedStatement.Target> named(List<String> path) {
        List<ParsedStatement.Target> targets =
                references.stream()
                        .filter(r -> r.alias().equalsIgnoreCase(path.get(path.size() - 1)))
                        .filter(
                                r ->
                                        path.size() == 1
                                                || r.table()
                                                        .database()
                                                        .equalsIgnoreCase(path.get(0)))
                        .map(r -> new ParsedStatement.Target(r.table(), null))
                        .toList();
        return targets.isEmpty() ? everyReference(null) : targets;
    }

    private List<ParsedStatement.Target> everyReference(@Nullable String ifColumn) {
        return references.stream()
                .map(r -> new ParsedStatement.Target(r.table(), ifColumn))
                .toList();
    }

    /** Reads joined tables. Their nesting does not matter, so parentheses are simply skipped. */
    private void references() {
        boolean tableNext = true;
        while (!in.atEnd() && !in.atAny("SET", "WHERE")) {
            if (tableNext) {
                tableNext = !reference();
            } else if (in.accept("FOR")) {
                // An index hint's FOR JOIN joins nothing.
                in.next();
            } else if (in.acceptAny(",", "JOIN", "STRAIGHT_JOIN")) {
                tableNext = true;
            } else {
                in.skip();
            }
        }
    }

    /**
     * Reads one table reference. Returns false if it only skipped the opening parenthesis of a
     * nested join.
     */
    private boolean reference() {
        boolean derived =
                in.at("(")
                        && Set.of("SELECT", "WITH", "VALUES", "TABLE")
                                .contains(in.peek(1).keyword());
        if (derived || in.at("LATERAL") || in.at("JSON_TABLE", "(")) {
            return true;
        }
        if (in.accept("(") || in.accept("{", "OJ")) {
            return false;
        }
        boolean common = commonTables.contains(in.peek().text()) && !in.peek(1).is(".");
        TableId table = in.table();
        if (in.accept("PARTITION")) {
            in.skip();
        }
        boolean aliased =
                in.accept("AS")
                        || (in.peek().isName() && !NOT_ALIASES.contains(in.peek().keyword()));
        String alias = aliased ? in.name() : table.table();
        if (!common) {
            references.add(new Reference(table, alias));
        }
        return true;
    }
}
