-- How an upload was compared with its channel's earlier ones.
create or replace function tubeflow.compared(age_hours integer, basis text) returns text language sql immutable as $$
    select case
        when age_hours > 48 then 'at ' || age_hours / 24 || ' days'
        when age_hours > 1 then 'at ' || age_hours || ' hours'
        when age_hours = 1 then 'at 1 hour'
        else basis
    end
$$;
