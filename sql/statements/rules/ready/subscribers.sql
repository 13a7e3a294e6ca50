select channel_key, format(
    '%s has passed %s subscribers, and has %s.', coalesce(channel, channel_key),
    to_char({value}, 'FM999,999,999,990'), to_char(subscribers, 'FM999,999,999,990')
) as summary
from channels
where subscribers > {value}
    and channel_key = {channel}
order by subscribers desc, channel_key
