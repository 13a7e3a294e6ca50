-- The last migration at the time of the last rebuild. NULL once the words of texts have been derived again.
alter table facts.commits add column rebuilt_for_schema bigint;

create or replace view analytics.status as
select
    epoch, committed_at,
    epoch > 0 and rebuilt_for_schema is distinct from (select max(version) from tubeflow.migrations) as is_upgrading
from facts.commits;

comment on column analytics.status.is_upgrading is 'An upgrade has begun and not finished, so views may be stale or empty.';
