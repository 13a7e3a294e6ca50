select
    '+' || tubeflow.rounded(views_gained), null, null, video_id, left(coalesce(title, video_id), 110),
    concat(
        ' (' || v.channel || ')', ', on the charts of ' || case when cardinality(regions) > 1 then cardinality(regions) end || ' countries',
        (select ', in the story “' || label || '”' from stories where story_id = (select story_id from story_videos m where m.video_id = v.video_id))
    )
from (select * from read_now where views_gained > 0 order by views_gained desc, video_id limit 8) biggest
join videos v using (video_id)
order by views_gained desc, video_id
