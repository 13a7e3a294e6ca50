-- A bar's label. The mark of a lifetime average is short and comes first, since a label is cut after 32 characters.
create or replace function tubeflow.speed_label(rank bigint, basis text, title text) returns text language sql immutable as $$
    select rank || '. ' || case basis when 'lifetime' then '(avg) ' else '' end || title
$$;
