insert into facts.offsets
select * from json_to_recordset($1::json) as given (topic text, partition integer, next bigint, last_digest bigint)
on conflict (topic, partition) do update set next_offset = excluded.next_offset, last_digest = excluded.last_digest
