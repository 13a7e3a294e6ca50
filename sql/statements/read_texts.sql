select
    digest, video_id, tags, title, mentioned, title_characters, title_words, title_has_digits, language, sentiment,
    title_keywords, description_keywords, terms
from facts.texts
where {portion}
