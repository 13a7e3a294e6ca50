-- A channel and those beside it. Where two have one name, each also gets its key.
create or replace function analytics.dashboard_compared_channels(own text, beside text) returns table (channel_key text, name text)
language sql stable as $$
    select channel_key, case
        when count(*) over (partition by channel) > 1 and channel is not null then channel || ' (' || channel_key || ')'
        else coalesce(channel, channel_key)
    end
    from analytics.channels
    where channel_key = any (array(select analytics.dashboard_channel(own) union select channel_key from analytics.dashboard_listed_channels(beside)) collate "C")
$$;
