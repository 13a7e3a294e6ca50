create or replace view analytics.status as
select
    epoch, committed_at,
    epoch > 0 and rebuilt_for_schema is distinct from (select max(version) from tubeflow.migrations) as is_upgrading,
    is_stale
from facts.commits;

comment on view analytics.status is 'The last commit.';
comment on column analytics.status.epoch is 'The number of commits so far.';
comment on column analytics.status.committed_at is 'When the last commit was made.';
comment on column analytics.status.is_upgrading is 'An upgrade has begun and not finished, so views may be stale or empty.';
comment on column analytics.status.is_stale is 'The results still count forgotten facts, until a start has the memory to rebuild them.';
