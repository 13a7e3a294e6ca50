delete from facts.texts
where digest = any (array(select digest from facts.texts where rules <> $1 limit 4096))
returning digest, video_id, tags, title, description
