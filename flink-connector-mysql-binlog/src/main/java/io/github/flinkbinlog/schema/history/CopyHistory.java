package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.AlterClause;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import javax.annotation.Nullable;

/**
 * What DDL has done to the copy of an online schema change, beyond what its definition shows.
 * Immutable. Column names are in lower case.
 *
 * @param source the table that the copy was created LIKE, or null if its columns were declared
 * @param origins for each name that was dropped or renamed, the original's column whose values the
 *     name has now, or the empty string for none
 * @param changedWhileFilled columns whose values DDL changed when the copy may have had rows
 * @param changedIfUnknown columns that the DDL may have changed, judged by its text alone
 * @param rowFilters clauses, such as CHECK, under which the copy may have refused rows
 * @param rowsMovedBy a clause that took rows from the copy or added some, or the empty string
 */
record CopyHistory(
        @Nullable TableId source,
        Map<String, String> origins,
        Set<String> changedWhileFilled,
        Set<String> changedIfUnknown,
        Set<String> rowFilters,
        String rowsMovedBy) {

    static CopyHistory start(@Nullable TableId source) {
        return new CopyHistory(source, Map.of(), Set.of(), Set.of(), Set.of(), "");
    }

    /**
     * Returns whether the copy's column of this name gets other values than those of the original's
     * column of that name.
     */
    boolean isReplaced(String column) {
        return !origins.getOrDefault(column, column).equals(column);
    }

    /** Returns the history after one ALTER TABLE, whose clauses all refer to the earlier names. */
    CopyHistory after(
            List<AlterClause> alterations,
            Collection<String> changed,
            Collection<String> maybeChanged,
            Collection<String> filters) {
        Map<String, String> next = new TreeMap<>(origins);
        Map<String, String> oldNames = new TreeMap<>();
        for (AlterClause alteration : alterations) {
            if (alteration instanceof AlterClause.DropColumn drop) {
                next.put(Column.key(drop.name()), "");
            } else if (alteration instanceof AlterClause.RenameColumn rename) {
                oldNames.put(Column.key(rename.to()), Column.key(rename.name()));
            } else if (alteration instanceof AlterClause.ChangeColumn change) {
                oldNames.put(Column.key(change.column().name()), Column.key(change.name()));
            }
        }
        // MariaDB lets one statement drop a column, add another of its name, and change that one.
        Map<String, String> afterDrops = Map.copyOf(next);
        oldNames.values().forEach(oldName -> next.put(oldName, ""));
        oldNames.forEach(
                (name, oldName) -> next.put(name, afterDrops.getOrDefault(oldName, oldName)));
        Set<String> changedNow = union(changedWhileFilled, changed);
        oldNames.forEach(
                (name, oldName) -> {
                    if (changedWhileFilled.contains(oldName)) {
                        changedNow.add(name);
                    }
                });
        return new CopyHistory(
                source,
                next,
                changedNow,
                union(changedIfUnknown, maybeChanged),
                union(rowFilters, filters),
                rowsMovedBy);
    }

    CopyHistory withRowsMovedBy(String clause) {
        return new CopyHistory(
                source, origins, changedWhileFilled, changedIfUnknown, rowFilters, clause);
    }

    private static Set<String> union(Collection<String> first, Collection<String> second) {
        Set<String> union = new TreeSet<>(first);
        union.addAll(second);
        return union;
    }

    void writeTo(ByteBuilder out) {
        out.optional(source, TableId::writeTo);
        out.lenenc(origins.size());
        origins.forEach((name, origin) -> out.lenencString(name).lenencString(origin));
        for (Set<String> names : List.of(changedWhileFilled, changedIfUnknown, rowFilters)) {
            out.lenenc(names.size());
            names.forEach(out::lenencString);
        }
        out.lenencString(rowsMovedBy);
    }

    static CopyHistory readFrom(ByteCursor in) {
        TableId source = in.optional(TableId::readFrom);
        Map<String, String> origins = new TreeMap<>();
        for (int n = in.count(); n > 0; n--) {
            origins.put(in.lenencString(), in.lenencString());
        }
        return new CopyHistory(
                source, origins, readNames(in), readNames(in), readNames(in), in.lenencString());
    }

    private static Set<String> readNames(ByteCursor in) {
        return new TreeSet<>(in.list(ByteCursor::lenencString));
    }
}
