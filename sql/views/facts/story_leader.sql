-- A story's most viewed video, among those that have at least half as many of its topics' terms as any has, where one in
-- the title counts twice. So a song that happens to share one word with it does not lead.
create or replace function facts.story_leader(story text) returns text
language sql stable security definer set search_path = pg_catalog, pg_temp cost 5000 as $$
    with names as materialized (select * from facts.story_terms(story) name)
    select video_id
    from (
        select video_id, views, shared, max(shared) over () as most
        from results.story_videos m
        cross join lateral (select views from results.videos where video_id = m.video_id offset 0) v
        cross join lateral (
            select sum((strpos(terms, '|' || name || '|') > 0)::integer + (strpos(lower(title), name) > 0)::integer) as shared
            from facts.current_title(m.video_id), names
        ) text
        where story_id = story collate "C"
    ) videos
    order by 2 * shared >= most desc, views desc, video_id
    limit 1
$$;
