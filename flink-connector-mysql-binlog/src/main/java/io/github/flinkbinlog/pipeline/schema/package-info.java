/** The schemas that a pipeline has been told of, and the events that change them. */
package io.github.flinkbinlog.pipeline.schema;
