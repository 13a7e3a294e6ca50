select source_id, string_agg(target_id, ' ' order by target_id collate "C") from analytics.links group by 1 order by 1
