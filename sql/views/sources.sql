create or replace view analytics.sources as
select name as source, accepted + rejected as records, accepted, rejected
from facts.distinct_sources
order by name collate "C", id;

comment on view analytics.sources is 'The files and polls that were loaded.';
comment on column analytics.sources.source is 'The name of the file or the poll.';
comment on column analytics.sources.records is 'The number of records that were read.';
comment on column analytics.sources.accepted is 'The number of records that were stored.';
comment on column analytics.sources.rejected is 'The number of records that could not be read.';
