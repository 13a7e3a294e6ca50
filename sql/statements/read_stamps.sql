-- The stamps of the files whose sources are all stored whole, each with the number of those.
select stamp, count(*)
from facts.file_stamps
cross join unnest(sources) source
left join (select distinct coalesce(same_as, id) as id from facts.sources where is_complete) complete on id = source
group by stamp
having every(id is not null)
