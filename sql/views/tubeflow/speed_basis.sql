-- How a speed was found.
create or replace function tubeflow.speed_basis(basis text) returns text language sql immutable as $$
    select case basis when 'lifetime' then 'lifetime average' else basis end
$$;
