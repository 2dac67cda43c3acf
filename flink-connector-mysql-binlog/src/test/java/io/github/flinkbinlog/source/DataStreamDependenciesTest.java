package io.github.flinkbinlog.source;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/**
 * A job that calls {@code buildJson} or {@code build} may have only flink-streaming-java and
 * flink-clients. The other tests have all of Flink on their class path, and would not notice a
 * class that such a job lacks.
 */
class DataStreamDependenciesTest {
    private static final Pattern IN_OTHER_FLINK_JARS =
            Pattern.compile("org\\.apache\\.flink\\.(table|connector|formats)\\..*");
    private static final JavaClasses PRODUCT =
            new ClassFileImporter()
                    .importUrl(
                            MySqlBinlogSource.class
                                    .getProtectionDomain()
                                    .getCodeSource()
                                    .getLocation());

    @Test
    void onlyRowDataNeedsTheTableApi() {
        Set<String> ofRowData = Set.of("buildRowData", "buildRepairedStream");
        assertThat(usesOfOtherJars(method -> !ofRowData.contains(method))).isEmpty();
        assertThat(usesOfOtherJars(ofRowData::contains)).isNotEmpty();
    }

    /** Follows the dependencies of the builder's chosen methods through the whole connector. */
    private static Set<String> usesOfOtherJars(Predicate<String> chosenMethods) {
        JavaClass builder = PRODUCT.get(MySqlBinlogSourceBuilder.class);
        Deque<JavaClass> pending = new ArrayDeque<>();
        builder.getAccessesFromSelf().stream()
                .filter(access -> chosenMethods.test(access.getOrigin().getName()))
                .forEach(access -> pending.add(access.getTargetOwner()));

        Set<JavaClass> visited = new HashSet<>(Set.of(builder));
        Set<String> uses = new TreeSet<>();
        while (!pending.isEmpty()) {
            JavaClass next = pending.remove();
            if (!PRODUCT.contain(next.getName()) || !visited.add(next)) {
                continue;
            }
            for (Dependency dependency : next.getDirectDependenciesFromSelf()) {
                JavaClass target = dependency.getTargetClass().getBaseComponentType();
                if (IN_OTHER_FLINK_JARS.matcher(target.getName()).matches()) {
                    uses.add(dependency.getDescription());
                }
                pending.add(target);
            }
        }
        return uses;
    }
}
