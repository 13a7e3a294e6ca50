create or replace view analytics.rejects as
select s.name as source, r.line, r.reason, r.record
from facts.rejects r
join facts.distinct_sources s on s.id = r.source_id;

comment on view analytics.rejects is 'The records that could not be read, and why.';
comment on column analytics.rejects.source is 'The name of the file or the poll.';
comment on column analytics.rejects.line is 'The line of the file.';
comment on column analytics.rejects.reason is 'Why it was rejected.';
comment on column analytics.rejects.record is 'The record as it stood in the input.';
