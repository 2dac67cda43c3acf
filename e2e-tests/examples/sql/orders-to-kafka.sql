-- Mirrors a table into a topic: the last message of each key is the row, or a tombstone.
SET 'execution.checkpointing.interval' = '1 s';

CREATE CATALOG live WITH (
  'type' = 'mysql-binlog',
  'hostname' = 'db:3306',
  'username' = 'cdc',
  'password' = 'secret'
);

CREATE TABLE orders_topic (
  id BIGINT,
  customer STRING,
  total DECIMAL(10, 2),
  PRIMARY KEY (id) NOT ENFORCED
) WITH (
  'connector' = 'upsert-kafka',
  'properties.bootstrap.servers' = 'kafka:9092',
  'topic' = 'orders',
  'key.format' = 'json',
  'value.format' = 'json'
);

INSERT INTO orders_topic SELECT id, customer, total FROM live.shop.orders;
