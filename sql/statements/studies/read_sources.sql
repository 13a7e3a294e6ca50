-- Every source, with the id that it shares with the streams that repeat it, its paths, and the studies it was added to.
select
    id, coalesce(same_as, id), name, array(select path from facts.source_paths where source_id = s.id), coalesce(studies, '{}')
from facts.sources s
left join (select source_id as id, array_agg(study) as studies from facts.added_sources group by 1) added using (id)
