package io.github.flinkbinlog.e2e.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;

/**
 * A standalone session cluster of any Flink version, whose class path does not hold the connector.
 * Each TaskManager has two slots and 256 MB of task heap. Logs stay under {@code target/clusters}.
 */
public final class FlinkCluster implements AutoCloseable {
    /** For the JVMs that move no records, a quick start matters more than peak speed. */
    private static final List<String> QUICK_START =
            List.of("-Xmx1g", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

    /** The task heap and the framework heap of {@code cluster.properties}. */
    private static final List<String> TASK_MANAGER_HEAP = List.of("-Xmx384m");

    private static final Pattern JOB_ID = Pattern.compile("submitted with JobID (\\p{XDigit}+)");

    private final FlinkHome home;
    private final RestApi rest;
    private final FlinkProcess jobManager;
    private final List<FlinkProcess> taskManagers = new ArrayList<>();
    private int taskManagersStarted;

    private FlinkCluster(String version, Map<String, String> overrides) throws IOException {
        int restPort = Shell.freePort();
        home = new FlinkHome(version);
        rest = new RestApi(restPort);
        Map<String, String> settings = defaults();
        settings.put("rest.port", "" + restPort);
        settings.put("jobmanager.rpc.port", "" + Shell.freePort());
        settings.put(
                "execution.checkpointing.dir", folder().resolve("checkpoints").toUri().toString());
        settings.put(
                "execution.checkpointing.savepoint-dir",
                folder().resolve("savepoints").toUri().toString());
        settings.putAll(overrides);
        home.configure(settings);
        jobManager =
                home.start(
                        "jobmanager",
                        QUICK_START,
                        "org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint",
                        List.of("--configDir", folder().toString()));
    }

    /** Starts a JobManager and one TaskManager, with these settings over the defaults. */
    public static FlinkCluster start(String version, Map<String, String> settings)
            throws IOException {
        FlinkCluster cluster = new FlinkCluster(version, settings);
        try {
            cluster.startTaskManager();
            return cluster;
        } catch (IOException | AssertionError e) {
            cluster.close();
            throw e;
        }
    }

    private static Map<String, String> defaults() throws IOException {
        Properties file = new Properties();
        try (var content = FlinkCluster.class.getResourceAsStream("cluster.properties")) {
            file.load(content);
        }
        Map<String, String> settings = new HashMap<>();
        file.stringPropertyNames().forEach(key -> settings.put(key, file.getProperty(key)));
        return settings;
    }

    /** A folder that lasts after the cluster, for its logs and for what jobs write. */
    public Path folder() {
        return home.folder();
    }

    /** Starts one more TaskManager, and waits until the JobManager knows it. */
    public void startTaskManager() throws IOException {
        String id = "tm-" + ++taskManagersStarted;
        FlinkProcess taskManager =
                home.start(
                        "taskmanager",
                        TASK_MANAGER_HEAP,
                        "org.apache.flink.runtime.taskexecutor.TaskManagerRunner",
                        List.of(
                                "--configDir",
                                folder().toString(),
                                "-Dtaskmanager.resource-id=" + id));
        taskManagers.add(taskManager);
        Await.until(
                id + " has registered",
                () -> {
                    jobManager.requireAlive();
                    taskManager.requireAlive();
                    try {
                        return taskManagerIds().contains(id);
                    } catch (IOException notListeningYet) {
                        return false;
                    }
                });
    }

    /** Kills the oldest TaskManager, as {@code kill -9} does. */
    public void killTaskManager() {
        taskManagers.remove(0).close();
    }

    /** Runs a script in the SQL client, which is given the SQL jar. */
    public SqlSession sql(String script) throws IOException {
        Path file = Files.writeString(Files.createTempFile(folder(), "script", ".sql"), script);
        return new SqlSession(
                home.start(
                        "sql-client",
                        QUICK_START,
                        "org.apache.flink.table.client.SqlClient",
                        List.of(
                                "embedded",
                                "--jar",
                                JobJar.sqlJar().toString(),
                                "--file",
                                file.toString())));
    }

    /**
     * Submits a job jar with {@code flink run}.
     *
     * @param options those of {@code flink run}, such as {@code --fromSavepoint}
     */
    public Job run(List<String> options, Class<?> main, List<String> arguments) throws IOException {
        List<String> words =
                new ArrayList<>(List.of("run", "--detached", "--class", main.getName()));
        words.addAll(options);
        words.add(JobJar.build(main, folder()).toString());
        words.addAll(arguments);
        try (FlinkProcess client =
                home.start(
                        "flink-run",
                        QUICK_START,
                        "org.apache.flink.client.cli.CliFrontend",
                        words)) {
            return new Job(rest, client.awaitResult(JOB_ID));
        }
    }

    /** The jobs that are running now. */
    public List<Job> runningJobs() throws IOException {
        List<Job> jobs = new ArrayList<>();
        for (JsonNode job : rest.get("/jobs/overview").path("jobs")) {
            if (job.path("state").asText().equals("RUNNING")) {
                jobs.add(new Job(rest, job.path("jid").asText()));
            }
        }
        return jobs;
    }

    public void cancelRunningJobs() throws IOException {
        for (Job job : runningJobs()) {
            job.cancel();
        }
    }

    /** The name and stack of each thread, in the JobManager and in every TaskManager. */
    public List<String> threads() throws IOException {
        List<String> threads = new ArrayList<>(threadsOf("/jobmanager"));
        for (String id : taskManagerIds()) {
            threads.addAll(threadsOf("/taskmanagers/" + id));
        }
        return threads;
    }

    private List<String> threadsOf(String process) throws IOException {
        return rest.get(process + "/thread-dump").findValuesAsText("stringifiedThreadInfo");
    }

    private List<String> taskManagerIds() throws IOException {
        return rest.get("/taskmanagers").findValuesAsText("id");
    }

    @Override
    public void close() throws IOException {
        taskManagers.forEach(FlinkProcess::close);
        jobManager.close();
        Shell.run("rm", "-rf", folder().resolve("tmp").toString());
    }
}
