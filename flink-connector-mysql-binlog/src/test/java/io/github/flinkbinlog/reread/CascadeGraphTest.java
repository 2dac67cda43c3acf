package io.github.flinkbinlog.reread;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.CascadingForeignKey;
import io.github.flinkbinlog.schema.catalog.CascadingForeignKey.Action;
import java.util.List;
import org.junit.jupiter.api.Test;

class CascadeGraphTest {
    private static final TableFilter CAPTURED = new TableFilter("d", "c\\d?");

    private static TableId table(String name) {
        return new TableId("d", name);
    }

    private static CascadingForeignKey key(
            String child, String column, String parent, Action onDelete, Action onUpdate) {
        return new CascadingForeignKey(
                table(child),
                "",
                List.of(column),
                table(parent),
                List.of("id"),
                onDelete,
                onUpdate);
    }

    @Test
    void aDeleteGoesOnOnlyThroughRowsThatAreDeletedOrRenumbered() {
        CascadeGraph graph =
                new CascadeGraph(
                        CAPTURED,
                        List.of(
                                key("deleted", "ref", "top", Action.CASCADE, Action.NONE),
                                key("c1", "ref", "deleted", Action.SET_NULL, Action.NONE),
                                key("cleared", "ref", "top", Action.SET_NULL, Action.NONE),
                                key("c2", "ref", "cleared", Action.CASCADE, Action.CASCADE),
                                key("renumbered", "ID", "top", Action.SET_NULL, Action.NONE),
                                key("c3", "ref", "renumbered", Action.NONE, Action.CASCADE)));
        assertThat(graph.reachedByDelete(table("top"))).containsExactly(table("c1"), table("c3"));
        assertThat(graph.uncapturedParents())
                .containsExactlyInAnyOrder(
                        table("top"), table("deleted"), table("cleared"), table("renumbered"));
    }

    @Test
    void aTableThatRefersToItselfReachesItself() {
        CascadingForeignKey own = key("c", "ref", "c", Action.CASCADE, Action.NONE);
        CascadeGraph graph = new CascadeGraph(CAPTURED, List.of(own));
        assertThat(graph.reachedByDelete(table("c"))).containsExactly(table("c"));
        assertThat(graph.reachedByUpdate(own)).isEmpty();
        assertThat(graph.reachedByKeysMissingFrom(graph)).isEmpty();
        assertThat(graph.reachedByKeysMissingFrom(new CascadeGraph(CAPTURED, List.of())))
                .containsExactly(table("c"));
    }
}
