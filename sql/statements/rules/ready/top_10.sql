select video_id, region, category, format(
    '“%s” by %s is at place %s of %s%s.', coalesce(title, video_id), channel, rank,
    case category when 'All' then 'all videos' else category end, ' in ' || nullif(region, 'ZZ')
) as summary
from trending
where rank <= 10
    and video_id in (select video_id from videos where coalesce(channel_id, channel) = {channel})
    and {region}
    and {category}
order by category <> 'All', rank, region
