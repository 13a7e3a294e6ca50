-- The videos that link to one. Filtering `links` by its target would unpack every list; this only scans them.
create or replace function analytics.links_to(target text) returns table (source_id text)
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    select video_id
    from facts.link_lists
    where video_id = any (array(
        select video_id from facts.observations where strpos(related, target) > 0
        union
        select video_id from facts.texts where strpos(mentioned, target) > 0
    ))
    and target = any (string_to_array(related, ' ') || string_to_array(mentioned, ' '))
$$;
