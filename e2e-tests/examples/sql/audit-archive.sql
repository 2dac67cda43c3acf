-- What happened to order 2, and when? The archive is a folder of binlog files.
SET 'execution.runtime-mode' = 'batch';

-- Columns bind by name if the files hold the CREATE TABLE or were written under
-- binlog_row_metadata=FULL, and otherwise by position.
CREATE TABLE order_history (
  id BIGINT,
  customer STRING,
  total DECIMAL(10, 2),
  kind STRING METADATA FROM 'row_kind',
  committed TIMESTAMP_LTZ(6) METADATA FROM 'commit_ts',
  log_file STRING METADATA FROM 'file',
  log_position BIGINT METADATA FROM 'position'
) WITH (
  'connector' = 'mysql-binlog',
  'path' = '/backup/binlogs',
  'database-name' = 'shop',
  'table-name' = 'orders',
  'scan.read-changelog-as-append-only.enabled' = 'true'
);

SELECT committed, kind, customer, total
FROM order_history
WHERE id = 2 AND kind <> '-U'
ORDER BY log_file, log_position;
