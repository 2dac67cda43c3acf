-- Reads orders_0, orders_1 and so on, from two servers, as one table.
SET 'execution.checkpointing.interval' = '1 s';

-- An id is unique only within its shard, so the table declares no primary key.
CREATE TABLE all_orders (
  region STRING METADATA FROM 'channel',
  shard STRING METADATA FROM 'table_name',
  id BIGINT,
  total DECIMAL(10, 2)
) WITH (
  'connector' = 'mysql-binlog',
  'channels' = 'eu;us',
  'channels.eu.hostname' = 'db:3306',
  'channels.us.hostname' = 'us-db:3306',
  'username' = 'cdc',
  'password' = 'secret',
  'database-name' = 'shop',
  'table-name' = 'orders_[0-9]+'
);

SELECT region, shard, id, total FROM all_orders;
