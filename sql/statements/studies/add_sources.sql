-- Adds sources to their studies, and makes a study that is not there.
with given as (
    select * from json_to_recordset($1::json) as given (study text, source bigint)
), studies as (
    insert into facts.studies (name, has_added_sources) select distinct study, true from given
    on conflict (name) do update set has_added_sources = true
)
insert into facts.added_sources select study, source from given on conflict do nothing
