package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class CompilerDirectivesTest {
    private static final Pattern NOT_INLINED = Pattern.compile("\"-\\*/(.+)\"");

    /** HotSpot ignores a name that matches nothing, so a renamed method would only cost speed. */
    @Test
    void everyNamedMethodExists() throws IOException {
        String directives;
        try (InputStream in = Main.class.getResourceAsStream("compiler-directives.json")) {
            directives = new String(in.readAllBytes(), StandardCharsets.UTF_8);
        }
        List<String> named =
                NOT_INLINED.matcher(directives).results().map(match -> match.group(1)).toList();
        Set<String> existing =
                new ClassFileImporter()
                                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                                .importPackages("io.github.flinkbinlog")
                                .stream()
                                .flatMap(type -> type.getCodeUnits().stream())
                                .map(
                                        unit ->
                                                unit.getOwner().getName().replaceAll(".*\\.", "")
                                                        + "."
                                                        + unit.getName())
                                .collect(Collectors.toSet());
        assertThat(named).isNotEmpty().allMatch(existing::contains);
    }
}
