-- The number of facts of each of the sources $1 that has any.
select source_id, count(*)
from (
    select source_id from facts.observations
    union all select source_id from facts.chart_positions
    union all select source_id from facts.declared_languages
) facts
where source_id = any ($1)
group by source_id
