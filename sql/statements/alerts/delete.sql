delete from facts.alerts where id in (select json_array_elements_text($1::json)::bigint)
