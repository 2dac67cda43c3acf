package io.github.flinkbinlog.schema.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.transport.FileOpener;
import io.github.flinkbinlog.value.charset.Collation;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SchemaDumpTest {
    private static final String DUMP =
            """
            /*M!999999\\- enable the sandbox mode */
            -- Host: localhost    Database: shop
            -- ------------------------------------------------------
            /*!40101 SET NAMES utf8mb4 */;
            DROP TABLE IF EXISTS `t`;
            CREATE TABLE `t` (
              `id` int(10) unsigned NOT NULL COMMENT 'it''s; \\' -- no comment',
              `size` enum('a;b','größe') DEFAULT NULL, -- the user's
              PRIMARY KEY (`id`)
            ) ENGINE=InnoDB DEFAULT CHARSET=latin1;
            INSERT INTO `t` VALUES (1,'a;b');
            DELIMITER ;;
            CREATE PROCEDURE p() BEGIN DROP TABLE t;
            CREATE TABLE t (other INT); END ;;
            DELIMITER ;
            USE `crm`;
            CREATE TABLE pasted (a CHAR(1)) CHARSET=latin1
            CREATE TABLE "ansi" ("b" CHAR(1)) CHARSET=ascii
            """;

    private final List<String> warnings = new ArrayList<>();
    @TempDir Path folder;

    private SchemaState read(String text, Charset charset) throws IOException {
        Path file = Files.writeString(folder.resolve("dump.sql"), text, charset);
        return SchemaDump.read(FileOpener.local(), file.toString(), true, warnings::add);
    }

    @Test
    void onlyTheScriptsOwnDdlCounts() throws IOException {
        List<TableDefinition> tables = read(DUMP, StandardCharsets.UTF_8).captured();
        assertThat(tables)
                .map(table -> table.id() + " " + table.columns().get(0).name())
                .containsExactly("crm.ansi b", "crm.pasted a", "shop.t id");
        assertThat(tables.get(1).columns().get(0).type().collation())
                .isEqualTo(Collation.defaultOf("latin1"));
        assertThat(tables.get(2).columns().get(1).type().labels()).containsExactly("a;b", "größe");
        assertThat(warnings).isEmpty();
        assertThat(read(DUMP.replace("\n", "\r\n"), StandardCharsets.UTF_16).captured())
                .isEqualTo(tables);
    }

    @Test
    void whatCannotBeReadIsNamedByItsLine() throws IOException {
        assertThat(
                        read(
                                        "CREATE TABLE a (n INT);\nCREATE TABLE b (n INT,",
                                        StandardCharsets.UTF_8)
                                .captured())
                .hasSize(1);
        assertThat(warnings).singleElement().asString().contains("line 2", "definition of b");
        assertThatThrownBy(() -> read(DUMP, StandardCharsets.ISO_8859_1))
                .hasMessageContaining("line 6 is not in UTF-8");
        assertThatThrownBy(() -> read("\nCREATE TABLE `a", StandardCharsets.UTF_8))
                .hasMessageContaining("quote in line 2");
        assertThatThrownBy(() -> read("SELECT 1;", StandardCharsets.UTF_8))
                .hasMessageContaining("no CREATE TABLE");
    }
}
