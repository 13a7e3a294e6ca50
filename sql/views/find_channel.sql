-- The key of the channel with this id or name. For an empty text, that of a channel that has much to show.
create or replace function analytics.find_channel(wanted text) returns text language plpgsql stable as $$
begin
    if wanted = '' then
        return coalesce(
            (select channel_key from analytics.channels order by observed_at::date desc, subscribers desc nulls last, 1 limit 1),
            (select channel_key from analytics.top_channels where (metric, category, rank) = ('videos', 'All', 1))
        );
    end if;
    return coalesce(
        (
            select channel_key from analytics.channels where channel_key = wanted or lower(channel) = lower(wanted)
            order by subscribers desc nulls last, 1 limit 1
        ),
        (
            select coalesce(channel_id, channel) from analytics.videos where channel_id = wanted or lower(channel) = lower(wanted)
            order by views desc nulls last, 1 limit 1
        )
    );
end
$$;
