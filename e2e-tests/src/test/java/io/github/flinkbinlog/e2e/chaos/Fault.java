package io.github.flinkbinlog.e2e.chaos;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/** What goes wrong. The kinds that take least time to recover from are drawn most often. */
enum Fault {
    CUT(36),
    CUT_AT_A_BYTE(36),
    SHORT_STALL(19),
    STALL_PAST_THE_TIMEOUT(3),
    KILL_TASK_MANAGER(2),
    KILL_AND_RESTART_SERVER(1),
    KILL_SERVER_AND_PROMOTE(2),
    RESCALE(1),
    FAIL_ONE_SINK(6),
    STALL_ONE_SINK(4);

    /** The faults that make sense for a job with one source. */
    static final Set<Fault> OF_ANY_JOB = EnumSet.range(CUT, RESCALE);

    /** The faults that can be injected while a sink is stalled, and no checkpoint completes. */
    static final Set<Fault> OF_THE_MACHINES = EnumSet.range(CUT, KILL_SERVER_AND_PROMOTE);

    /** As many as there are kinds of {@link UnloggedChange}, with all that restore state. */
    static final Set<Fault> OF_A_REPAIR =
            EnumSet.of(
                    CUT,
                    CUT_AT_A_BYTE,
                    KILL_TASK_MANAGER,
                    KILL_SERVER_AND_PROMOTE,
                    RESCALE,
                    FAIL_ONE_SINK);

    private final int weight;

    Fault(int weight) {
        this.weight = weight;
    }

    /** So many faults: each of the kinds once in a random order, and the rest by weight. */
    static List<Fault> plan(Set<Fault> kinds, int count, Random random) {
        List<Fault> faults = new ArrayList<>(kinds);
        Collections.shuffle(faults, random);
        while (faults.size() < count) {
            faults.add(draw(kinds, random));
        }
        return faults.subList(0, count);
    }

    static Fault draw(Set<Fault> kinds, Random random) {
        List<Fault> urn =
                kinds.stream()
                        .flatMap(fault -> Collections.nCopies(fault.weight, fault).stream())
                        .toList();
        return urn.get(random.nextInt(urn.size()));
    }
}
