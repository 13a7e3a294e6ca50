-- `forget` has deleted facts without the memory to rebuild the results. The next start that succeeds does that.
alter table facts.commits add column is_stale boolean not null default false;
