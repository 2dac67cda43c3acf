<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.flinkbinlog</groupId>
    <artifactId>mysql-binlog-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>flink-sql-connector-mysql-binlog</artifactId>
  <name>flink-sql-connector-mysql-binlog</name>
  <description>The connector and its libraries in one jar, for Flink's class path and for the shell.</description>

  <dependencies>
    <dependency>
      <groupId>io.github.flinkbinlog</groupId>
      <artifactId>flink-connector-mysql-binlog</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <!-- Or a second build would shade the first one's shaded jar. -->
          <forceCreation>true</forceCreation>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <relocations>
                <relocation>
                  <pattern>io.airlift.compress</pattern>
                  <shadedPattern>io.github.flinkbinlog.shaded.aircompressor</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>tools.jackson</pattern>
                  <shadedPattern>io.github.flinkbinlog.shaded.jackson</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>picocli</pattern>
                  <shadedPattern>io.github.flinkbinlog.shaded.picocli</shadedPattern>
                </relocation>
              </relocations>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                    <exclude>META-INF/versions/**</exclude>
                    <exclude>META-INF/maven/**</exclude>
                    <exclude>module-info.class</exclude>
                  </excludes>
                </filter>
                <filter>
                  <artifact>tools.jackson.core:*</artifact>
                  <!-- Only its printer of floating-point numbers is used. -->
                  <includes>
                    <include>tools/jackson/core/io/NumberOutput.class</include>
                    <include>tools/jackson/core/io/xjb/**</include>
                    <include>META-INF/jsoniter-scala-LICENSE</include>
                  </includes>
                </filter>
                <filter>
                  <artifact>io.airlift:aircompressor</artifact>
                  <includes>
                    <include>io/airlift/compress/*.class</include>
                    <include>io/airlift/compress/zstd/**</include>
                  </includes>
                  <excludes>
                    <exclude>**/*Hadoop*</exclude>
                    <exclude>**/ZstdCodec*</exclude>
                  </excludes>
                </filter>
              </filters>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <mainClass>io.github.flinkbinlog.cli.Main</mainClass>
                  <manifestEntries>
                    <Implementation-Title>mysql-binlog</Implementation-Title>
                    <Implementation-Version>${project.version}</Implementation-Version>
                    <!-- For the tool's CompilerDirectives. Only `java -jar` reads it. -->
                    <Add-Opens>jdk.management/com.sun.management.internal</Add-Opens>
                  </manifestEntries>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
        <executions>
          <execution>
            <id>jar-size</id>
            <phase>verify</phase>
            <goals>
              <goal>enforce</goal>
            </goals>
            <configuration>
              <rules>
                <requireFilesSize>
                  <maxsize>3000000</maxsize>
                  <files>
                    <file>${project.build.directory}/${project.build.finalName}.jar</file>
                  </files>
                </requireFilesSize>
              </rules>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
