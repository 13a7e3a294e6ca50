-- Of several files with one content, the first names the source.
insert into facts.sources as known (id, name, accepted, same_as, is_complete)
select id, (array_agg(name order by ordinality))[1], max(accepted), max(same_as), bool_or(is_complete)
from json_populate_recordset(null::facts.sources, $1::json) with ordinality
group by id
on conflict (id) do update
set
    accepted = greatest(known.accepted, excluded.accepted),
    same_as = coalesce(excluded.same_as, known.same_as),
    is_complete = known.is_complete or excluded.is_complete
