-- A reject may arrive before its source, and again on a second replay.
with given as (
    select * from json_to_recordset($1::json)
        as given (source bigint, source_name text, line bigint, reason text, record text)
), added as (
    insert into facts.rejects select source, line, reason, record from given
    on conflict do nothing
    returning source_id
)
insert into facts.sources as known (id, name, rejected)
select source_id, name, rejected
from (select source_id, count(*) as rejected from added group by source_id) counts
join (select source as source_id, min(source_name) as name from given group by source) names using (source_id)
on conflict (id) do update set rejected = known.rejected + excluded.rejected
