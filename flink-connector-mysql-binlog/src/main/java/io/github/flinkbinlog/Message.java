package io.github.flinkbinlog;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * The text of an error whose remedy names a setting. The setting stays a {@link Term} until the
 * text is shown, so that Flink SQL can name its option and the tool its flag. All other text,
 * including the names of users' tables, is shown as it is.
 *
 * <pre>{@code
 * throw new BinlogException(
 *         Message.of("No event starts at ", position, ". Correct ", Term.START_POSITION, "."));
 * }</pre>
 *
 * <p>An exception that quotes {@code cause.getMessage()} keeps the terms of that message, as long
 * as it has that exception as its cause or among its suppressed exceptions.
 */
@Internal
public final class Message implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Each is a {@link String} or a {@link Term}. */
    private final Serializable[] parts;

    private Message(List<Serializable> parts) {
        this.parts = parts.toArray(Serializable[]::new);
    }

    /** Joins terms, other messages and any other values, which are printed as by {@code +}. */
    public static Message of(@Nullable Object... values) {
        List<Serializable> parts = new ArrayList<>();
        for (Object value : values) {
            if (value instanceof Message message) {
                parts.addAll(Arrays.asList(message.parts));
            } else {
                parts.add(value instanceof Term term ? term : String.valueOf(value));
            }
        }
        return new Message(parts);
    }

    /** The message of any exception, with its own terms and those of the errors that it quotes. */
    public static Message from(Throwable error) {
        Message message = ownMessage(error);
        List<Throwable> sources =
                Stream.concat(
                                Stream.ofNullable(error.getCause()),
                                Arrays.stream(error.getSuppressed()))
                        .toList();
        for (Throwable source : sources) {
            message = message.quoting(from(source));
        }
        return message;
    }

    private static Message ownMessage(Throwable error) {
        if (error instanceof BinlogException fatal && fatal.message != null) {
            return fatal.message;
        } else if (error instanceof RetryableException retryable) {
            return retryable.message;
        }
        return of(Objects.requireNonNullElse(error.getMessage(), error.toString()));
    }

    /** Restores the terms of another message where this one contains that message's whole text. */
    private Message quoting(Message quoted) {
        if (Arrays.stream(quoted.parts).noneMatch(Term.class::isInstance)) {
            return this;
        }
        String quotation = quoted.toString();
        List<Object> values = new ArrayList<>();
        boolean found = false;
        for (Serializable part : parts) {
            if (!found && part instanceof String text && text.contains(quotation)) {
                int start = text.indexOf(quotation);
                values.add(text.substring(0, start));
                values.add(quoted);
                values.add(text.substring(start + quotation.length()));
                found = true;
            } else {
                values.add(part);
            }
        }
        return of(values.toArray());
    }

    /** The text, with each term in the given words, such as {@link Term#inTool}. */
    public String render(Function<Term, String> words) {
        return Arrays.stream(parts)
                .map(part -> part instanceof Term term ? words.apply(term) : (String) part)
                .collect(Collectors.joining());
    }

    /** The text in the words of Flink SQL. */
    @Override
    public String toString() {
        return render(Term::inSql);
    }
}
