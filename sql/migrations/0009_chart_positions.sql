-- A video's place on one of YouTube's own charts. The category is the chart's, and `All` for the overall one.
create table facts.chart_positions (
    -- A digest of the other columns, by which a repeat is known.
    fingerprint uuid not null,
    source_id bigint not null,
    video_id text collate "C" not null,
    observed_at timestamptz not null,
    region text collate "C" not null,
    category text not null,
    rank integer not null,
    expires_at timestamptz
);
create index on facts.chart_positions (expires_at) where expires_at is not null;

-- Where sources disagree about one moment, the best place counts.
create view analytics.chart_positions as
select p.observed_at, p.region, p.category, p.rank, p.video_id, v.title, v.channel
from (
    select observed_at, region, category, video_id, min(rank) as rank
    from facts.chart_positions
    group by observed_at, region, category, video_id
) p
left join analytics.videos v using (video_id)
order by p.observed_at, p.region, p.category, p.rank, p.video_id;
