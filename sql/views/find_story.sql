-- The id that a story has now, from any that it has had, or from the id of one of its videos. NULL if it is no story any more.
--
-- An id ends with one of the story's videos. If that has left, the topics of its day whose strongest term it has tell.
create or replace function analytics.find_story(address text) returns text
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    with video as (select right(trim(address), 11) collate "C" as id), topics as (
        select t.story_id, t.term, score
        from results.videos v
        join results.story_topics t on t.day = (published_at at time zone 'UTC')::date
        join results.topics using (day, region, term)
        where v.video_id = (table video)
    )
    select coalesce((select story_id from results.story_videos where video_id = (table video)), (
        select story_id from topics
        where term in (select term from facts.mentions(array(select term from topics), array(table video)))
        order by score desc, story_id
        limit 1
    ))
$$;
