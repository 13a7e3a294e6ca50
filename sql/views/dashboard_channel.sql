-- A channel's key, by that key, its name, its handle or its address.
create or replace function analytics.dashboard_channel(wanted text) returns text language sql stable as $$
    select coalesce(
        (select channel_key from analytics.channels where channel_key = name and name <> ''),
        (select name from analytics.videos where coalesce(channel_id, channel) = name and name <> '' limit 1),
        analytics.find_channel(name),
        (
            select key
            from (
                select channel_key as key, channel, views from analytics.channels
                union all select coalesce(channel_id, channel), channel, views from analytics.videos
            ) known
            where (name like '@_%' or name <> trim(wanted)) and tubeflow.as_handle(channel) = tubeflow.as_handle(name)
            order by views desc nulls last, key
            limit 1
        )
    )
    from tubeflow.in_channel_address(wanted) name
$$;
