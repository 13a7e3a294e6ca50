select digest from facts.texts t
where digest = any (array(select json_array_elements_text($1::json)::uuid))
    and not exists (select from facts.observations o where o.video_id = t.video_id and o.text_digest = t.digest)
