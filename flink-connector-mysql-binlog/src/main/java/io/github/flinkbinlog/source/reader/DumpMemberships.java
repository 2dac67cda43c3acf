package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.change.shared.DumpMember;
import io.github.flinkbinlog.source.channel.Channel;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;

/**
 * One reader's places among the readers that share dumps, one for each channel whose stream it
 * reads or expects to read. The task's thread and the fetching threads call it.
 */
final class DumpMemberships implements AutoCloseable {
    private final Map<String, DumpMember> members = new HashMap<>();

    /** The channel's place, which is taken now if need be. Null if the channel reads alone. */
    synchronized @Nullable DumpMember of(Channel channel) {
        return members.computeIfAbsent(channel.name(), name -> channel.joinSharing());
    }

    /** Says that the channel's stream will not start soon, as its snapshot comes first. */
    synchronized void postpone(Channel channel) {
        DumpMember member = members.get(channel.name());
        if (member != null) {
            member.postpone();
        }
    }

    synchronized void leave(Channel channel) {
        leave(channel.name());
    }

    private void leave(String channel) {
        DumpMember member = members.remove(channel);
        if (member != null) {
            member.close();
        }
    }

    /** Gives up the places of all channels but these. */
    synchronized void keepOnly(Collection<String> channels) {
        List.copyOf(members.keySet()).stream()
                .filter(name -> !channels.contains(name))
                .forEach(this::leave);
    }

    @Override
    public void close() {
        keepOnly(List.of());
    }
}
