package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableId;
import java.util.List;
import javax.annotation.Nullable;

/** What a logged statement does to tables and databases, read from its text alone. */
@Internal
public sealed interface ParsedStatement {
    ParsedStatement NONE = new None();

    /** Returns the new names that the statement gives to tables. */
    default List<TableId> renameTargets() {
        if (this instanceof RenameTables rename) {
            return rename.steps().stream().map(Rename::to).toList();
        }
        return this instanceof AlterTable alter && !alter.target().equals(alter.table())
                ? List.of(alter.target())
                : List.of();
    }

    /** A statement that touches no table's columns or rows. */
    record None() implements ParsedStatement {}

    /** What CREATE does when the name is taken. */
    enum IfTaken {
        FAIL,
        KEEP,
        REPLACE
    }

    /** CREATE TABLE, in any of its forms. */
    record CreateTable(TableId table, IfTaken ifTaken, Body body) implements ParsedStatement {}

    /** Where a new table's columns come from. */
    sealed interface Body {}

    /** Columns, keys and options, as alterations of an empty table. */
    record Declared(List<AlterClause> parts) implements Body {}

    /** The columns of another table. */
    record Like(TableId source) implements Body {}

    /** The columns and rows of a query, which only a statement-format log contains. */
    record Selected() implements Body {}

    /** Columns whose declaration could not be parsed. */
    record UnreadableColumns() implements Body {}

    /** ALTER TABLE, CREATE INDEX or DROP INDEX. */
    record AlterTable(TableId table, boolean ignore, List<AlterClause> alterations)
            implements ParsedStatement {

        /** Returns the table's name afterwards. */
        public TableId target() {
            TableId target = table;
            for (AlterClause alteration : alterations) {
                if (alteration instanceof AlterClause.RenameTable rename) {
                    target = rename.to();
                }
            }
            return target;
        }
    }

    /** RENAME TABLE, whose steps run from left to right. */
    record RenameTables(List<Rename> steps) implements ParsedStatement {}

    /** One step of RENAME TABLE. */
    record Rename(TableId from, TableId to) {}

    /** DROP TABLE. */
    record DropTables(List<TableId> tables, boolean ifPresent) implements ParsedStatement {}

    /** TRUNCATE TABLE. */
    record Truncate(TableId table) implements ParsedStatement {}

    /** CREATE TEMPORARY TABLE. */
    record CreateTemporary(TableId table) implements ParsedStatement {}

    /** DROP TEMPORARY TABLE. */
    record DropTemporary(List<TableId> tables) implements ParsedStatement {}

    /** CREATE DATABASE. */
    record CreateDatabase(String name, IfTaken ifTaken, CharsetClause encoding)
            implements ParsedStatement {}

    /** ALTER DATABASE. */
    record AlterDatabase(String name, CharsetClause encoding) implements ParsedStatement {}

    /** DROP DATABASE. */
    record DropDatabase(String name) implements ParsedStatement {}

    /** DML that was logged as a statement. */
    record Write(String verb, List<Target> targets) implements ParsedStatement {}

    /**
     * A table that DML writes. If {@code ifColumn} is set, the table is written only if it has that
     * column.
     */
    record Target(TableId table, @Nullable String ifColumn) {}

    /** DDL on these tables that could not be read. */
    record Unreadable(List<TableId> tables, String reason) implements ParsedStatement {}
}
