package io.github.flinkbinlog;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.junit.jupiter.api.Test;
import tools.jackson.core.io.NumberOutput;

/** Holds the order of the packages, and keeps Flink out of the core. */
class LayerTest {
    private static final String ROOT = "io.github.flinkbinlog";
    private static final List<String> LAYERS =
            List.of(
                    "bytes",
                    "position",
                    "value.charset",
                    "value",
                    "value.json",
                    "value.row",
                    "event",
                    "client",
                    "transport",
                    "schema",
                    "schema.sql",
                    "schema.conversion",
                    "schema.history",
                    "schema.catalog",
                    "schema.tablemap",
                    "change",
                    "change.transaction",
                    "change.log",
                    "change.visibility",
                    "change.start",
                    "change.archive",
                    "change.shared",
                    "change.reader",
                    "snapshot",
                    "reread",
                    "json",
                    "source.deserializer",
                    "source.config",
                    "source.format",
                    "source.format.row",
                    "source.split",
                    "source.channel",
                    "source.enumerator",
                    "source.reader",
                    "source.repair",
                    "source",
                    "table",
                    "pipeline.schema",
                    "pipeline.format",
                    "pipeline",
                    "cli.input",
                    "cli.output",
                    "cli.options",
                    "cli.log",
                    "cli.events",
                    "cli.changes",
                    "cli.setup",
                    "cli");
    private static final JavaClasses PRODUCT =
            new ClassFileImporter()
                    .importUrl(Internal.class.getProtectionDomain().getCodeSource().getLocation());

    @Test
    void aPackageImportsOnlyFromThoseBeforeIt() {
        for (int i = 0; i < LAYERS.size(); i++) {
            noClasses()
                    .that()
                    .resideOutsideOfPackages(from(i))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(from(i))
                    .check(PRODUCT);
        }
    }

    @Test
    void everyPackageHasItsPlaceInTheOrder() {
        classes()
                .that()
                .resideOutsideOfPackage(ROOT)
                .should()
                .resideInAnyPackage(from(0))
                .check(PRODUCT);
    }

    @Test
    void theCoreAndTheToolRunWithoutFlink() {
        String source = ROOT + ".source..";
        String table = ROOT + ".table..";
        String pipeline = ROOT + ".pipeline..";
        noClasses()
                .that()
                .resideOutsideOfPackages(source, table, pipeline)
                .and()
                .doNotBelongToAnyOf(Log.class)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.flink..", "org.slf4j..", source, table, pipeline)
                .check(PRODUCT);
    }

    @Test
    void onlyThePipelineSourceNeedsFlinkCdc() {
        String pipeline = ROOT + ".pipeline..";
        noClasses()
                .that()
                .resideOutsideOfPackage(pipeline)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.flink.cdc..", pipeline)
                .check(PRODUCT);
    }

    /** The SQL jar bundles nothing else of Jackson, whereas the tests have all of it. */
    @Test
    void ofJacksonOnlyTheNumberPrinterIsUsed() {
        noClasses()
                .should()
                .dependOnClassesThat(
                        resideInAPackage("..jackson..").and(not(equivalentTo(NumberOutput.class))))
                .check(PRODUCT);
    }

    private static String[] from(int layer) {
        return LAYERS.stream().skip(layer).map(name -> ROOT + "." + name).toArray(String[]::new);
    }
}
