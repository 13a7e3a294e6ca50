select digest, video_id, tags, mentioned from facts.texts
