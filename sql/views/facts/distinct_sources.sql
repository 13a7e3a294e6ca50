-- A stream whose content was read before counts once.
create or replace view facts.distinct_sources as
select distinct on (coalesce(same_as, id)) *
from facts.sources
order by coalesce(same_as, id), same_as nulls first, id;
