package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** Opens this machine's files. */
final class LocalFileOpener implements FileOpener {

    @Override
    public @Nullable List<String> list(String path) throws IOException {
        Path folder = toPath(path);
        if (folder == null || !Files.isDirectory(folder)) {
            return null;
        }
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.map(entry -> entry.getFileName().toString()).toList();
        } catch (AccessDeniedException e) {
            throw unreadable(path + " (Permission denied)", e);
        }
    }

    @Override
    public long size(String path) throws IOException {
        Path file = toPath(path);
        try {
            return file == null || !Files.isRegularFile(file) ? -1 : Files.size(file);
        } catch (NoSuchFileException e) {
            return -1;
        }
    }

    @Override
    public InputStream open(String path, long offset) throws IOException {
        try {
            FileInputStream in = new FileInputStream(String.valueOf(toPath(path)));
            in.getChannel().position(offset);
            return in;
        } catch (FileNotFoundException e) {
            throw unreadable(String.valueOf(e.getMessage()), e);
        }
    }

    private static BinlogException unreadable(String pathAndReason, IOException cause) {
        return new BinlogException(
                "Cannot open " + pathAndReason + ". Run as a user who can read it, or read a copy.",
                cause);
    }

    /** Returns null if the text is not a valid path, such as a glob on Windows. */
    private static @Nullable Path toPath(String path) {
        try {
            return Path.of(path.startsWith("file:") ? withoutScheme(path) : path);
        } catch (InvalidPathException e) {
            if (!StandardCharsets.US_ASCII.newEncoder().canEncode(path)) {
                throw new BinlogException(
                        "Java cannot name the file "
                                + path
                                + " in this locale. Set LC_ALL=C.UTF-8.",
                        e);
            }
            return null;
        }
    }

    private static String withoutScheme(String uri) {
        try {
            return Path.of(URI.create(uri)).toString();
        } catch (IllegalArgumentException typedWithoutEscapes) {
            return uri.replaceFirst("^file:(//(localhost)?(?=/))?", "");
        }
    }
}
