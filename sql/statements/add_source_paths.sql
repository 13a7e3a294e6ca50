insert into facts.source_paths
select source, md5(path)::uuid, path from json_to_recordset($1::json) as given (source bigint, path text)
on conflict do nothing
