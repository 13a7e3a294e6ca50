with best as (
    select
        channel_key, min(channel) as channel, sum(views_gained) as views, count(*) as videos,
        (array_agg(video_id order by views_gained desc, video_id))[1] as leader
    from read_now
    where views_gained > 0 and channel_key is not null
    group by channel_key
    order by views desc, channel_key
    limit 6
)
select
    coalesce(channel, channel_key), null,
    format(
        'gained %s with %s%s%s', tubeflow.counted(views, 'view'), tubeflow.counted(videos, 'video'),
        (select ', after ' || tubeflow.rounded(sum(views_gained)) || ' in the period before' from read_before b where b.channel_key = best.channel_key),
        case videos when 1 then ':' else '. The biggest:' end
    ),
    leader, (select left(coalesce(title, video_id), 110) from videos where video_id = leader collate "C"), null
from best
order by views desc, channel_key
