-- A chart shows only a channel's hits, which tell nothing of what is usual. So these are uploads that were read otherwise.
select
    round(ratio::numeric, 1) || '×', null, null, video_id, left(coalesce(title, video_id), 110),
    format('%s has %s, where %s are usual.', ' (' || channel || ')', tubeflow.counted(views::numeric, 'view'), tubeflow.rounded(usual_views::numeric))
from upload_performance
where video_id = any (array(
    select v.video_id from read_now r join videos v on v.video_id = r.video_id collate "C", period
    where r.regions = '{}' and published_at::date between first_day and last_day
)) and ratio >= 2 and views > usual_high and views >= 100
order by ratio desc, video_id
limit 6
