create or replace view facts.observed_texts as
select o.video_id, o.observed_at, t.title, t.description, t.tags, t.mentioned, t.title_search, t.tag_search
from facts.observations o
join facts.texts t on t.digest = o.text_digest;
