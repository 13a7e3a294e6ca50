with deleted as (delete from facts.rule_keys where rule_id = $1 and key = any ($3))
insert into facts.rule_keys
select $1, key, is_present, (told ->> 'by_data')::float8, (told ->> 'by_clock')::float8
from json_to_recordset($2::json) as known (key text, is_present boolean, told json)
on conflict (rule_id, key) do update
set is_present = excluded.is_present, told_by_data = excluded.told_by_data, told_by_clock = excluded.told_by_clock
