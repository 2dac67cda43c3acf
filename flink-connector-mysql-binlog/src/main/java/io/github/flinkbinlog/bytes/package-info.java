/** Reading, writing and spooling bytes, with every access checked against its bounds. */
package io.github.flinkbinlog.bytes;
