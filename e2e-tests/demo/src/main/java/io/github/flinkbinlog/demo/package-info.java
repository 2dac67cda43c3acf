/** Shows the connector at work, from one command. */
package io.github.flinkbinlog.demo;
