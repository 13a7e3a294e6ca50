copy facts.texts (digest, video_id, title, description, tags, mentioned, mention_rules) from stdin (format binary)
