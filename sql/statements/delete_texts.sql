delete from facts.texts where digest = any (array(select json_array_elements_text($1::json)::uuid))
