-- The sources stay. Their files lose their stamps, so that a replay notes their paths again.
with gone as (
    delete from facts.source_paths p
    using json_to_recordset($1::json) as given (source bigint, path text)
    where (p.source_id, p.path) = (given.source, given.path)
    returning source_id
)
delete from facts.file_stamps
where path in (select path from facts.file_stamps, unnest(sources) source_id join gone using (source_id))
