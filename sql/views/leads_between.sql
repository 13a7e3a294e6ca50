-- The regions that clearly lead others, in the months that a period touches.
--
-- A lead is clear if twice as many videos went its way as came back, and the difference is three standard deviations of
-- what tossing a coin for each would give.
create or replace function analytics.leads_between(first_day date default '-infinity', last_day date default 'infinity')
returns table (from_region text, to_region text, videos bigint, videos_back bigint, share double precision)
language sql stable as $$
    select leader, follower, ahead::bigint, behind::bigint, (ahead / (ahead + behind))::float8
    from (
        select leader, follower, sum(ahead) as ahead, sum(behind) as behind
        from analytics.region_flows f, lateral (
            values (f.from_region, f.to_region, f.videos, 0), (f.to_region, f.from_region, 0, f.videos)
        ) directions (leader, follower, ahead, behind)
        where month + interval '1 month' > first_day and month <= last_day
        group by leader, follower
    ) pairs
    where ahead >= 2 * behind and (ahead - behind) ^ 2 >= 9 * (ahead + behind)
    order by ahead - behind desc, leader, follower
$$;
