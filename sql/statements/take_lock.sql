-- The number is "tubeflow" in ASCII. The lock goes with the connection that writes.
select pg_try_advisory_lock(8391721668324388727)
