-- Of several files with one content, the first names the source. A source that any load has finished is not partial.
insert into facts.sources as known (id, name, accepted, same_as, is_complete, is_partial, has_messages)
select
    id, (array_agg(name order by ordinality))[1], max(accepted), max(same_as), bool_or(is_complete),
    not bool_or(is_complete or not is_partial), bool_or(has_messages) is true
from json_populate_recordset(null::facts.sources, $1::json) with ordinality
group by id
on conflict (id) do update
set
    name = case when known.is_named then known.name else excluded.name end,
    accepted = case when known.is_named then greatest(known.accepted, excluded.accepted) else excluded.accepted end,
    is_named = true,
    same_as = coalesce(excluded.same_as, known.same_as),
    is_complete = known.is_complete or excluded.is_complete,
    is_partial = not known.is_complete and least(known.is_partial, excluded.is_partial),
    has_messages = known.has_messages or excluded.has_messages
