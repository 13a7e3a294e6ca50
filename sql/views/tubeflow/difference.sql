-- The part of a text in which it differs from another, with a little of what they share around it.
create or replace function tubeflow.difference(own text, other text) returns text language sql immutable as $$
    with shared (at_start, at_end) as (
        select
            (select min(place) - 1 from unnest(string_to_array(own, null), string_to_array(other, null))
                with ordinality signs (ours, theirs, place) where ours is distinct from theirs)::integer,
            (select min(place) - 1 from unnest(string_to_array(reverse(own), null), string_to_array(reverse(other), null))
                with ordinality signs (ours, theirs, place) where ours is distinct from theirs)::integer
    ), shown as (
        select greatest(at_start - 30, 0) as skipped, least(greatest(length(own) - at_end, at_start) + 30, at_start + 300) as last
        from shared
    )
    select case when skipped > 0 then '…' else '' end || substr(left(own, last), skipped + 1)
        || case when last < length(own) then '…' else '' end
    from shown
$$;
