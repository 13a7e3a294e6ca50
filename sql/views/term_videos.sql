-- The videos of these days whose current title, tags or hashtags have each term, as whole words and in any case.
-- With NULL for the first day, it takes all videos, also those without a publication time.
create or replace function analytics.term_videos(terms text[], first_day date default '-infinity', last_day date default 'infinity')
returns table (term text, video_id text, day date, channel_key text)
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    with wanted as materialized (select * from facts.term_patterns(terms)), matches as materialized (
        select term, video_id, day, channel_key, digest
        from (
            select
                video_id, (published_at at time zone 'UTC')::date as day, coalesce(channel_id, channel, video_id) as channel_key,
                digest, concat(title_search, '|', tag_search, t.terms) as text
            from facts.texts t
            join results.videos v using (video_id)
            where views is not null and (first_day is null or (published_at at time zone 'UTC')::date between first_day and last_day)
                and exists (table wanted)
            -- So the long texts are unpacked once, and only for these days.
            offset 0
        ) texts
        cross join lateral (
            select term from wanted where strpos(text, phrase) > 0 or strpos(text, whole) > 0 or strpos(text, hashtag) > 0 offset 0
        ) found
    )
    select term, video_id, day, channel_key
    from matches m
    where m.digest = (
        select digest from facts.observations o join facts.texts own on own.digest = o.text_digest
        where o.video_id = m.video_id and title is not null
        order by observed_at desc, title collate "C" desc, digest
        limit 1
    )
$$;
