package io.github.flinkbinlog.cli.input;

import io.github.flinkbinlog.Internal;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Rewrites the mysql client's forms of arguments that picocli would take for something else. */
@Internal
public final class ClientArguments {
    /** What a {@code -p} or {@code --password} with no value becomes. */
    public static final String ASK_PASSWORD = "--ask-password";

    private static final Set<String> HELP = Set.of("-h", "--help", "-V", "--version", "-hV");

    private ClientArguments() {}

    /**
     * @param commands the names of the tool's commands, one of which is moved to the front
     */
    public static String[] rewrite(String[] args, Set<String> commands) {
        List<String> words = new ArrayList<>(List.of(args));
        int command =
                IntStream.range(0, args.length)
                        .filter(i -> commands.contains(args[i]))
                        .findFirst()
                        .orElse(0);
        if (command > 0 && args[0].startsWith("-") && !HELP.contains(args[command - 1])) {
            words.add(0, words.remove(command));
        }
        for (int i = 0; i < words.size() && !words.get(i).equals("--"); i++) {
            String word = words.get(i);
            if (word.equals("-p") || word.equals("--password")) {
                // The next word is never the password.
                words.set(i, ASK_PASSWORD);
            } else if (word.startsWith("-p")) {
                words.set(i, "--password=" + word.substring(2));
            } else if (word.startsWith("-h") && !HELP.contains(word)) {
                words.set(i, "--host=" + word.substring(word.startsWith("-h=") ? 3 : 2));
            } else if (word.equals("-h")
                    && i + 1 < words.size()
                    && !commands.contains(words.get(i + 1))
                    && isHost(words.get(i + 1), words)) {
                words.set(i, "--host");
            }
        }
        return words.toArray(String[]::new);
    }

    /** Before an option or a SOURCE, {@code -h} asks for help. */
    private static boolean isHost(String word, List<String> all) {
        boolean logsIn =
                all.stream().anyMatch(other -> other.matches("(?s)-[uP].*|--(user|port).*"));
        return word.matches("[\\w\\[:][\\w.:,%\\[\\]-]*")
                && (logsIn || !(word.matches(".*\\.(\\d{6,}|index).*") || new File(word).exists()));
    }
}
