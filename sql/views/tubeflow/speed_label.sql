-- A bar's label. The mark comes before the title, whose end may be cut off.
create or replace function tubeflow.speed_label(rank bigint, basis text, title text) returns text language sql immutable as $$
    select rank || '. ' || case basis when 'lifetime' then '(lifetime average) ' else '' end || title
$$;
