-- For each table of this schema: the last commit before its facts were read. Whoever changes them locks this one first.
create table computed.snapshots (
    name text primary key,
    epoch bigint not null
);

-- The last commit that has forgotten a source. What was computed from an earlier snapshot is not stored any more.
alter table facts.commits add column forgot_in_epoch bigint not null default 0;
