-- The leading and the strongest terms of a story's topics.
create or replace function facts.story_terms(story text) returns setof text language sql stable as $$
    select distinct unnest(string_to_array(topic, ', ') || term)
    from results.story_topics join results.topics using (day, region, term)
    where story_id = story collate "C"
$$;
