delete from facts.texts t
where digest = any (array(select encode(unnest($1::bytea[]), 'hex')::uuid))
    and not exists (select from facts.observations o where o.video_id = t.video_id and o.text_digest = t.digest)
returning digest
