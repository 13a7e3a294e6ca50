-- From here on, views and functions are defined in `sql/views/`. This has the digest of the files as last applied.
create table tubeflow.views (digest text primary key);

-- Its functions serve the dashboards. They read only the views, with their caller's own rights.
grant usage on schema tubeflow to public;
