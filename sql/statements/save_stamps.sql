insert into facts.file_stamps
select distinct on (path) * from json_populate_recordset(null::facts.file_stamps, $1::json)
on conflict (path) do update set (stamp, sources) = (excluded.stamp, excluded.sources)
