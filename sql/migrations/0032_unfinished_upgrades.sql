-- The last migration at the time of the last rebuild. NULL once the words of texts have been derived again.
alter table facts.commits add column rebuilt_for_schema bigint;
