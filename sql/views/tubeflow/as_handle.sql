-- A name as a handle would have it. Handles are not stored, and most are the channel's name without its spaces.
create or replace function tubeflow.as_handle(name text) returns text language sql immutable as $$
    select regexp_replace(lower(name), '[\s!-/:-@\[-`{-~]', '', 'g')
$$;
