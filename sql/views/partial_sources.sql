create or replace view analytics.partial_sources as
select
    name as source, lpad(to_hex(id), 16, '0') as id, accepted,
    (select min(path) from facts.source_paths where source_id = s.id) as path
from facts.sources s
where (is_partial or not is_named and name like 'unnamed/%')
    and not exists (select from facts.sources stream where stream.same_as = s.id)
order by name collate "C", s.id;

comment on view analytics.partial_sources is
    'The files and streams that are not stored to their end: cut off, or still loading.';
comment on column analytics.partial_sources.source is 'Its name, or unnamed/ID for facts that came without one.';
comment on column analytics.partial_sources.id is 'The id by which `tubeflow forget` takes just this source.';
comment on column analytics.partial_sources.accepted is 'The number of records that were stored.';
comment on column analytics.partial_sources.path is 'Where the file lay.';
