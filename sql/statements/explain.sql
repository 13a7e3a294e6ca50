select
    case when video_id is null then 'base' else 'link' end as part, video_id, gives, share, is_own_channel, score, out_degree,
    title, channel
from (select video_id collate "C", gives, share, is_own_channel, score, out_degree from analytics.rank_parts($1)) parts
left join analytics.videos using (video_id)
order by gives desc nulls last, video_id nulls first
