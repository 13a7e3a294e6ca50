alter table results.videos add column format text, add column is_format_stated integer not null default 0;

create or replace view analytics.videos as
select
    v.video_id,
    case when v.title_length is not null then (
        select title from facts.observed_texts t where t.video_id = v.video_id and title is not null
        order by observed_at desc, title collate "C" desc limit 1
    ) end as title,
    (
        select description from facts.observed_texts t where t.video_id = v.video_id and description is not null
        order by observed_at desc, description collate "C" desc limit 1
    ) as description,
    (
        select tags from facts.observed_texts t where t.video_id = v.video_id and tags is not null
        order by observed_at desc, tags collate "C" desc limit 1
    ) as tags,
    v.channel, v.channel_id, v.category, v.published_at, v.length_seconds, v.size_bytes,
    v.views, v.likes, v.dislikes, v.comments, v.rating, v.ratings,
    (select max(observed_at) from facts.observations o where o.video_id = v.video_id and views is not null) as observed_at,
    (
        select region from facts.observations o where o.video_id = v.video_id and views is not null
        order by
            observed_at desc, views desc, likes desc nulls last, comments desc nulls last, dislikes desc nulls last,
            rating desc nulls last, ratings desc nulls last, region desc
        limit 1
    ) as region,
    v.format,
    case when v.is_format_stated = 1 then 'stated' when v.format is not null then 'guessed' end as format_source
from results.videos v;

create table results.growth (
    video_id text collate "C",
    age_hours integer,
    views double precision not null,
    usual_views double precision,
    usual_low double precision,
    usual_high double precision,
    primary key (video_id, age_hours)
);

create view analytics.growth as
select
    video_id, g.age_hours, g.views, g.usual_views, g.usual_low, g.usual_high, g.views / nullif(g.usual_views, 0) as ratio,
    v.format, v.published_at, v.title, v.channel, v.channel_id
from results.growth g
left join analytics.videos v using (video_id);

-- The videos that can be looked up by their channel and their time. Those of the crawls, which ended in 2008, are left
-- out: they are a small sample of each channel, and indexing them would slow down their load.
create view facts.uploads as
select video_id, coalesce(channel_id, channel) as channel_key, channel, format, published_at, views, first_charted_at
from results.videos
where published_at >= '2009-01-01 00:00+00' and views is not null;

create index on results.videos (coalesce(channel_id, channel), published_at, video_id)
where published_at >= '2009-01-01 00:00+00';

-- Each upload beside its channel's previous ones: at the greatest age that has usual views, or else by current views.
create view analytics.upload_performance as
select
    video_id, c.views / nullif(c.usual_views, 0) as ratio, c.basis, c.age_hours, coalesce(c.views, u.views) as views,
    c.usual_views, c.usual_low, c.usual_high, u.format, u.published_at, v.title, u.channel, v.channel_id, v.category,
    u.channel_key
from facts.uploads u
left join lateral (
    (
        select 'equal age' as basis, age_hours, views, usual_views, usual_low, usual_high
        from results.growth g
        where g.video_id = u.video_id and usual_views is not null
        order by age_hours desc
        limit 1
    )
    union all
    select 'current views (rougher)', null, u.views, usual[1], usual[2], usual[3]
    from (
        select percentile_cont(array[0.5, 0.1, 0.9]) within group (order by views) as usual
        from (
            select views from facts.uploads p
            where p.channel_key = u.channel_key and p.format is not distinct from u.format
                and (p.published_at, p.video_id) < (u.published_at, u.video_id)
            order by published_at desc, video_id desc
            limit 20
        ) previous
        having count(*) >= 5
    ) current_views
    where not exists (select from results.growth g where g.video_id = u.video_id and usual_views is not null)
) c on true
left join analytics.videos v using (video_id);

-- Of the 28 days before the newest reading.
create view analytics.outperformers as
select row_number() over (order by ratio desc, video_id) as rank, *
from analytics.upload_performance
where published_at >= (select max(at) from results.region_clocks) - interval '672 hours' and ratio > 1
order by rank;

create table computed.view_forecasts (
    video_id text collate "C" primary key,
    views bigint not null,
    low bigint not null,
    high bigint not null,
    -- At the last reading that the forecast knew.
    age_hours double precision not null,
    computed_at timestamptz not null default now()
);

-- A forecast ends when its video's real views at 7 days are known.
create view analytics.view_forecasts as
select video_id, f.views, f.low, f.high, f.age_hours, v.published_at, v.title, v.channel, v.channel_id, f.computed_at
from computed.view_forecasts f
join analytics.videos v using (video_id)
where not exists (select from results.growth g where g.video_id = f.video_id and g.age_hours = 168)
order by f.views desc, video_id;
