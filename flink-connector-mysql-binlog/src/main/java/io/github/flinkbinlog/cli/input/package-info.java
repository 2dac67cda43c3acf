/**
 * Reads what users give the tool: arguments in the mysql client's forms, option files and pipes.
 */
package io.github.flinkbinlog.cli.input;
