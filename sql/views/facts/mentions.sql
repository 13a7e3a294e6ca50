-- As `term_videos`, among the given uploads alone. It looks each one up, where that function scans all texts.
-- A mention is in passing if the title lacks it, and it is one of more than 20 tags and hashtags.
create or replace function facts.mentions(terms text[], videos text[])
returns table (term text, video_id text, day date, channel_key text, is_in_passing boolean) language sql stable as $$
    with wanted as materialized (select * from facts.term_patterns(terms))
    select term, video_id, (published_at at time zone 'UTC')::date, coalesce(channel_key, video_id),
        tags > 20 and strpos(title_search, phrase) = 0 and strpos(lower(title), '#' || trim(hashtag, '|')) = 0
    from facts.uploads u
    cross join lateral (
        select
            concat(title_search, '|', tag_search, t.terms) as text, title, title_search,
            coalesce(cardinality(tags), 0) + length(concat(description)) - length(replace(concat(description), '#', '')) as tags
        from facts.texts t
        where digest = (
            select digest from facts.observations o join facts.texts own on own.digest = o.text_digest
            where o.video_id = u.video_id and title is not null
            order by observed_at desc, title collate "C" desc, digest
            limit 1
        )
        offset 0
    ) current
    cross join lateral (
        select * from wanted where strpos(text, phrase) > 0 or strpos(text, whole) > 0 or strpos(text, hashtag) > 0 offset 0
    ) found
    where exists (table wanted) and video_id = any (videos collate "C")
$$;
