-- From here on, views and functions are defined in `sql/views/`. This has the digest of the files as last applied.
create table tubeflow.views (digest text primary key);

-- Its functions serve the dashboards. They read only the views, with their caller's own rights.
grant usage on schema tubeflow to public;

do $$
begin
    drop view facts.side_facts;
exception when dependent_objects_still_exist then
    raise notice 'facts.side_facts stays, since another view needs it';
end
$$;
