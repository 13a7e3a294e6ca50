copy facts.texts (
    digest, video_id, title, description, tags, rules, mentioned, title_characters, title_words, title_has_digits,
    language, sentiment, title_keywords, description_keywords, title_search, tag_search, terms
) from stdin (format binary)
