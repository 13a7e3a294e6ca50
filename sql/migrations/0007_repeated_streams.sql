-- For a stream whose whole content another source had brought before it: that source. The repeat's facts are deleted.
alter table facts.sources add column original bigint;

-- The streams so far shared their fingerprints, so a line that two of them had is stored only once. They keep doing so.
alter table facts.sources add column shares_fingerprints boolean not null default false;
update facts.sources set shares_fingerprints = true where id & 1 = 1;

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
