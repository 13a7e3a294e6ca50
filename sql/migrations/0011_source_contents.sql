-- A digest of the source's bytes alone, by which `forget` finds a file. NULL for what an earlier release has loaded.
alter table facts.sources add column content bigint;
