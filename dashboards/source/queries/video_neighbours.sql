-- `place` counts from the most viewed on each side.
select link, video_id, row_number() over (partition by link order by views desc nulls last, video_id) as place
from (
    select 'to' as link, target_id as video_id from analytics.links where source_id = {this video}
    union all
    select 'from', source_id from analytics.links_to({this video})
) linked
left join analytics.videos using (video_id)
