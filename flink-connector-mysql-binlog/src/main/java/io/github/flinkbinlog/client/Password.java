package io.github.flinkbinlog.client;

import io.github.flinkbinlog.Internal;

/** A secret that does not show when the settings around it are printed. */
@Internal
public record Password(String value) implements PasswordSource {
    public static final Password EMPTY = new Password("");

    @Override
    public Password read() {
        return this;
    }

    @Override
    public boolean rotates() {
        return false;
    }

    @Override
    public String toString() {
        return "******";
    }
}
