/**
 * The types of columns, the visitor that takes a cell's value, and the numbers, dates and times
 * that every form of a row shares.
 */
package io.github.flinkbinlog.value;
