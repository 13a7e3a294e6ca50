-- The channels that have a reading, with their latest names: those with the keys $1, or all if that is NULL.
select channel_key, (
    select channel from results.channel_history h where h.channel_key = c.channel_key and channel is not null
    order by observed_at desc limit 1
)
from results.channels c
where $1::text[] is null or channel_key = any ($1 collate "C")
