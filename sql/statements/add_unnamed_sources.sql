-- Until a source is reported, its row counts its facts, and goes by what its messages call it.
insert into facts.sources as known (id, name, accepted, is_named)
select id, coalesce(label, 'unnamed/' || lpad(to_hex(id), 16, '0')), facts, false
from json_to_recordset($1::json) as given (id bigint, label text, facts bigint)
on conflict (id) do update set (name, accepted) = (
    case when excluded.name like 'unnamed/%' then known.name else excluded.name end, known.accepted + excluded.accepted
)
where not known.is_named
