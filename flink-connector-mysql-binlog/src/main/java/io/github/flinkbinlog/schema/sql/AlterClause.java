package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.Index;
import io.github.flinkbinlog.schema.TableId;
import javax.annotation.Nullable;

/** One clause of ALTER TABLE, or one part of CREATE TABLE. */
@Internal
public sealed interface AlterClause {

    /** Where a column goes: FIRST, AFTER another, or with neither to its default position. */
    record Place(boolean first, @Nullable String after) {
        public boolean isGiven() {
            return first || after != null;
        }
    }

    /** ADD COLUMN. */
    record AddColumn(DeclaredColumn column, Place place, boolean ifAbsent) implements AlterClause {}

    /** CHANGE COLUMN or MODIFY COLUMN. */
    record ChangeColumn(String name, DeclaredColumn column, Place place, boolean ifPresent)
            implements AlterClause {}

    /** RENAME COLUMN. */
    record RenameColumn(String name, String to, boolean ifPresent) implements AlterClause {}

    /** DROP COLUMN. */
    record DropColumn(String name, boolean ifPresent) implements AlterClause {}

    /** SET DEFAULT or DROP DEFAULT, with the text of the new default if that is a constant. */
    record SetDefault(String name, boolean defaulted, @Nullable String constant)
            implements AlterClause {}

    /** ADD of any kind of key; the index's name is empty where the server chooses it. */
    record AddIndex(Index index, boolean ifAbsent) implements AlterClause {}

    /** DROP INDEX or DROP PRIMARY KEY. */
    record DropIndex(String name) implements AlterClause {}

    /** DROP CONSTRAINT, which may name a unique key. */
    record DropConstraint(String name) implements AlterClause {}

    /** RENAME INDEX. */
    record RenameIndex(String name, String to) implements AlterClause {}

    /**
     * The table's default character set and collation, for columns that are declared from now on.
     */
    record DefaultEncoding(CharsetClause encoding) implements AlterClause {}

    /** CONVERT TO CHARACTER SET. */
    record Convert(CharsetClause encoding) implements AlterClause {}

    /** ENGINE, in lower case. */
    record Engine(String name) implements AlterClause {}

    /** The table's COMMENT. */
    record Comment(String text) implements AlterClause {}

    /** MariaDB's system versioning, switched on or off. */
    record Versioning(boolean on) implements AlterClause {}

    /** RENAME TO. */
    record RenameTable(TableId to) implements AlterClause {}

    /**
     * A clause that removes or adds rows without logging them, such as DROP or EXCHANGE PARTITION.
     * It may involve another table.
     */
    record MoveRows(String clause, @Nullable TableId other) implements AlterClause {
        public boolean createsOrDropsOther() {
            return clause.startsWith("CONVERT");
        }
    }
}
