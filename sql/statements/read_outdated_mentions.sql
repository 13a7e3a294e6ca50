select digest, video_id, description from facts.texts where mention_rules <> $1 and description is not null limit 1000
