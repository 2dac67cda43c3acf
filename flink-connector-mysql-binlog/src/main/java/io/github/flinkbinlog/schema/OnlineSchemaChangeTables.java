package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Recognizes the tables that online schema change tools create: gh-ost, pt-online-schema-change,
 * Spirit, LHM, Facebook's OSC, the openark kit, Alibaba Cloud's DMS and Vitess.
 */
@Internal
public final class OnlineSchemaChangeTables {
    private static final int MAX_NAME_LENGTH = 64;

    /** What a tool uses a table for. */
    private enum Role {
        /** The altered copy that will take the original's place. */
        REPLACEMENT,
        /** The original after the swap. */
        RETIRED,
        /** A changelog, a checkpoint or a sentinel. */
        BOOKKEEPING
    }

    /** A form of name. Its one group, if it has one, is the original's name. */
    private record NameForm(Role role, Pattern pattern) {
        NameForm(Role role, String regex) {
            this(role, Pattern.compile(regex, Pattern.DOTALL));
        }
    }

    private static final List<NameForm> FORMS =
            List.of(
                    // gh-ost, pt-online-schema-change and Spirit
                    new NameForm(Role.REPLACEMENT, "_(.+)_(?:gho|new)"),
                    new NameForm(Role.RETIRED, "_(.+)_(?:del|old)"),
                    new NameForm(Role.RETIRED, "_(.+)_\\d{14}_del"),
                    new NameForm(Role.RETIRED, "_(.+?)(?:_\\d{14})?_rev_del"),
                    new NameForm(Role.RETIRED, "_(.+)_old_\\d{8}_\\d{6}"),
                    new NameForm(Role.BOOKKEEPING, "_(.+)_(?:ghc|ghk|chkpnt)"),
                    new NameForm(Role.BOOKKEEPING, "_spirit_(?:checkpoint|sentinel)"),
                    // LHM
                    new NameForm(Role.REPLACEMENT, "lhmn_(.+)"),
                    new NameForm(Role.RETIRED, "lhma_\\d{4}(?:_\\d\\d){5}_\\d{3}_(.+)"),
                    // Facebook's OSC
                    new NameForm(Role.REPLACEMENT, "__osc_new_(.+)"),
                    new NameForm(Role.RETIRED, "__osc_old_(.+)"),
                    new NameForm(Role.BOOKKEEPING, "__osc_chg_(.+)"),
                    // The openark kit
                    new NameForm(Role.REPLACEMENT, "__oak_(.+)"),
                    new NameForm(Role.RETIRED, "__arc_(.+)"),
                    // Alibaba Cloud's DMS
                    new NameForm(Role.REPLACEMENT, "tp_\\d+_ogt_(.+)"),
                    new NameForm(Role.RETIRED, "tp_\\d+_del_(.+)"),
                    new NameForm(Role.BOOKKEEPING, "tp_\\d+_ogl_(.+)"),
                    // Vitess
                    new NameForm(Role.REPLACEMENT, "_vt_vrp_\\p{XDigit}{32}_\\d{14}_"),
                    new NameForm(Role.REPLACEMENT, "_[\\p{XDigit}_]{36}_\\d{14}_vrepl"),
                    new NameForm(
                            Role.RETIRED,
                            "_vt_(?i:hld|prg|evc|drp|hold|purge|evac|drop)_\\p{XDigit}{32}_\\d{14}_?"));

    /**
     * pt-online-schema-change cuts a long name at its end, so {@code _new} or {@code _old} is lost
     * in part or in whole. The other tools shorten the original's name and keep their suffix.
     */
    private static final List<NameForm> CUT_FORMS =
            List.of(
                    new NameForm(Role.REPLACEMENT, "_(.+?)(?:_ne|_n|_)?(?<!_o|_ol|_old|_del)"),
                    new NameForm(Role.RETIRED, "_(.+?)(?:_ol|_o|_)?(?<!_n|_ne|_new|_gho)"));

    /**
     * One interpretation of a table's name as a tool's working table.
     *
     * @param original the original's name, which is empty if the tool leaves it out
     * @param shortened whether the original's name may go on after what is given here
     */
    private record Reading(Role role, String original, boolean shortened) {
        boolean fits(String name) {
            return original.isEmpty()
                    || (shortened ? name.startsWith(original) : name.equals(original));
        }
    }

    private OnlineSchemaChangeTables() {}

    /** Returns whether a name is a tool's, and is derived from a name that the pattern matches. */
    static boolean belongsToAny(String name, Pattern originals) {
        for (Reading reading : readings(name)) {
            // The name may not contain its original's name. Then it belongs to the pattern only if
            // that is a wildcard, which we test by also matching the name without its first
            // character.
            boolean named = !reading.original().isEmpty();
            Matcher matcher = originals.matcher(named ? reading.original() : name.substring(1));
            if (matcher.matches() || (named && reading.shortened() && matcher.hitEnd())) {
                return true;
            }
        }
        return false;
    }

    /** Returns whether a name is one that a tool gives to the altered copy of some table. */
    public static boolean isReplacement(TableId copy) {
        return readings(copy, Role.REPLACEMENT).findAny().isPresent();
    }

    /** Returns whether a table may be the altered copy that will take the original's place. */
    public static boolean isReplacement(TableId copy, TableId original) {
        return copy.database().equals(original.database())
                && readings(copy, Role.REPLACEMENT).anyMatch(r -> r.fits(original.table()));
    }

    /** Returns whether a name is one under which a tool puts some table aside. */
    public static boolean isRetired(TableId aside) {
        return readings(aside, Role.RETIRED).findAny().isPresent();
    }

    /** Returns whether a name says that it is this original, put aside. */
    public static boolean isRetired(TableId aside, TableId original) {
        return aside.database().equals(original.database())
                && readings(aside, Role.RETIRED)
                        .anyMatch(r -> !r.original().isEmpty() && r.fits(original.table()));
    }

    private static Stream<Reading> readings(TableId table, Role role) {
        return readings(table.table()).stream().filter(reading -> reading.role() == role);
    }

    private static List<Reading> readings(String name) {
        if (!name.startsWith("_") && !name.startsWith("lhm") && !name.startsWith("tp_")) {
            return List.of();
        }
        // Some tools count bytes, and others characters.
        boolean full = name.getBytes(StandardCharsets.UTF_8).length >= MAX_NAME_LENGTH;
        List<Reading> readings = read(name, FORMS, full);
        return readings.isEmpty() && full ? read(name, CUT_FORMS, true) : readings;
    }

    private static List<Reading> read(String name, List<NameForm> forms, boolean shortened) {
        List<Reading> readings = new ArrayList<>();
        for (NameForm form : forms) {
            Matcher matcher = form.pattern().matcher(name);
            if (matcher.matches()) {
                String original = matcher.groupCount() == 0 ? "" : matcher.group(1);
                readings.add(new Reading(form.role(), original, shortened));
                // pt-online-schema-change adds underscores until it finds a free name.
                while (original.length() > 1 && original.startsWith("_")) {
                    original = original.substring(1);
                    readings.add(new Reading(form.role(), original, shortened));
                }
            }
        }
        return readings;
    }
}
