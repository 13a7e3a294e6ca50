-- A reject may arrive before its source, and again on a second replay.
with given as (
    select * from unnest($1::bigint[], $2::text[], $3::bigint[], $4::text[], $5::text[])
        as given (source_id, name, line, reason, record)
), added as (
    insert into facts.rejects select source_id, line, reason, record from given
    on conflict do nothing
    returning source_id
)
insert into facts.sources as known (id, name, rejected)
select source_id, name, rejected
from (select source_id, count(*) as rejected from added group by source_id) counts
join (select source_id, min(name) as name from given group by source_id) names using (source_id)
on conflict (id) do update set rejected = known.rejected + excluded.rejected
