select video_id, region, category, format(
    '“%s” gains %s views an hour worldwide%s%s.', coalesce(title, video_id), to_char(views_per_hour, 'FM999,999,999,990'),
    case basis when 'lifetime' then ' (a lifetime average)' end, ', and is trending in ' || nullif(region, 'ZZ')
) as summary
from trending
where views_per_hour > {value} and {category_list}
    and {region}
    and video_id in (select video_id from videos where coalesce(channel_id, channel) = {channel})
order by views_per_hour desc, video_id, region
