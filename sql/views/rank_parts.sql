-- The parts that a video's PageRank is the sum of: its base, which has no `video_id`, and one for each link to it.
--
-- A link gives its source's rank, damped and divided by that source's out-degree. The ranks stop after a fixed number of
-- rounds, so these parts are a little off, and are scaled to add up. Sources without a reading may have no stored rank.
-- Those share what the others leave, or give NULL if the video has no stored rank either.
create or replace function analytics.rank_parts(target text)
returns table (video_id text, gives float8, share float8, is_own_channel boolean, score float8, out_degree integer)
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    with links as materialized (
        select
            source_id, raw_rank, out_degree, pagerank_damping * raw_rank / out_degree as part,
            coalesce(v.channel_id, v.channel) = (
                select coalesce(channel_id, channel) from results.videos where video_id = target collate "C"
            ) as is_own_channel
        from results.settings, analytics.links_to(target)
        left join results.influence i on i.video_id = source_id collate "C"
        left join results.videos v on v.video_id = source_id collate "C"
    ), sums as (
        -- A raw rank of 2^30 is the one that every node starts with.
        select base, raw_rank, greatest(raw_rank - base, 0) as received, known, unknown
        from (select (1 - pagerank_damping) * 2 ^ 30 as base from results.settings) settings
        cross join (select coalesce(sum(part), 0) as known, count(*) - count(part) as unknown from links) parts
        left join results.influence on video_id = target collate "C"
        where raw_rank is not null or exists (table links) or exists (select from analytics.links where source_id = target collate "C")
    ), parts as (
        select null as source_id, base as part, null::boolean as is_own_channel, null::bigint as raw_rank, null::integer as out_degree
        from sums
        union all
        select source_id, case
            when s.raw_rank is null then part
            when part is null then greatest(received - known, 0) / unknown
            when unknown = 0 or known > received then coalesce(part * received / nullif(known, 0), 0)
            else part
        end, is_own_channel, l.raw_rank, out_degree
        from links l, sums s
    )
    select source_id, part * factor, part / sum(part) over (), is_own_channel, raw_rank * factor, out_degree
    from parts, facts.score_factor
    order by part desc nulls last, source_id nulls first
$$;
