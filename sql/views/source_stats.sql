-- Content that came several times has sums under several ids, of which the original's are whole.
create or replace view analytics.source_stats as
select
    d.name as source, s.videos, s.links, coalesce(c.channels, 0) as channels, s.views,
    (select min(at) from results.source_times t where t.source_id = s.source_id) as first_observed_at,
    (select max(at) from results.source_times t where t.source_id = s.source_id) as last_observed_at
from (
    select distinct on (coalesce(same_as, id)) coalesce(same_as, id) as content, sums.*
    from facts.sources join results.source_sums sums on source_id = id
    order by coalesce(same_as, id), videos desc, original nulls first, id
) s
join facts.distinct_sources d on coalesce(d.same_as, d.id) = s.content
left join results.channel_counts c on (c.is_overall, c.source_id) = (0, s.source_id)
order by d.name collate "C", d.id;

comment on view analytics.source_stats is 'The figures that each file or poll would give alone.';
comment on column analytics.source_stats.source is 'The name of the file or the poll.';
comment on column analytics.source_stats.videos is 'The number of videos.';
comment on column analytics.source_stats.links is 'The number of links.';
comment on column analytics.source_stats.channels is 'The number of channels.';
comment on column analytics.source_stats.views is 'The number of views.';
comment on column analytics.source_stats.first_observed_at is 'The time of the earliest reading.';
comment on column analytics.source_stats.last_observed_at is 'The time of the latest reading.';
