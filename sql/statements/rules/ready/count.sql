select video_id, category, format(
    '“%s”%s has passed %s {count}, and has %s.', coalesce(title, video_id), ' by ' || channel,
    to_char({value}, 'FM999,999,999,990'), to_char({count}, 'FM999,999,999,990')
) as summary
from videos
where {count} > {value}
    and {category}
    and coalesce(channel_id, channel) = {channel}
order by {count} desc, video_id
