-- The number of facts of each of the sources $1 that has any.
select source_id, count(*)
from (select source_id from facts.observations union all select source_id from facts.side_facts) facts
where source_id = any ($1)
group by source_id
