-- A video's latest title, with the terms that were derived from it and from the tags beside it.
create or replace function facts.current_title(video text) returns table (title text, terms text) language sql stable as $$
    select title, terms
    from facts.observations o join facts.texts on digest = text_digest
    where o.video_id = video collate "C" and title is not null
    order by observed_at desc, title collate "C" desc, digest
    limit 1
$$;
