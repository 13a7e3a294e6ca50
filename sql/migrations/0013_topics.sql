-- The terms of the title, the tags and the hashtags, each between bars. They are derived as the keywords are.
alter table facts.texts add column terms text collate "C";

-- In these three tables the day is that of publication, and the region may be `All`.
create table results.topic_days (
    day date,
    region text collate "C",
    channels bigint not null,
    -- Of the 28 days before: those on which a channel published, and the sum of their channels.
    history_days integer not null,
    history_channels bigint not null,
    primary key (day, region)
);

create table results.topics (
    day date,
    region text collate "C",
    rank integer,
    topic text not null,
    -- The strongest term, which no other topic of the list has.
    term text collate "C" not null,
    channels integer not null,
    expected double precision not null,
    score double precision not null,
    primary key (day, region, rank)
);

create table results.topic_videos (
    day date,
    region text collate "C",
    term text collate "C",
    video_id text collate "C",
    is_in_title integer not null,
    primary key (day, region, term, video_id)
);

create view analytics.topic_days as
select
    day, region, channels, history_days, history_days >= 7 as has_enough_history,
    (select count(*) from results.topics t where (t.day, t.region) = (d.day, d.region)) as topics
from results.topic_days d
order by day desc, region <> 'All', region;

-- The leading video depends on views, so it is looked up here, and a new reading rewrites no topic.
create view analytics.topics as
select t.day, t.region, t.rank, t.topic, t.channels, t.expected, t.score, v.video_id, v.title, t.term
from results.topics t
left join analytics.videos v on v.video_id = (
    select video_id
    from results.topic_videos m
    join results.videos using (video_id)
    where (m.day, m.region, m.term) = (t.day, t.region, t.term)
    order by is_in_title desc, views desc, video_id
    limit 1
)
order by t.day desc, t.region <> 'All', t.region, t.rank;

create view analytics.topic_videos as
select t.day, t.region, t.rank, t.topic, m.video_id, v.title, v.channel, v.views, v.channel_id, t.term
from results.topics t
join results.topic_videos m using (day, region, term)
left join analytics.videos v using (video_id)
order by t.day desc, t.region <> 'All', t.region, t.rank, m.is_in_title desc, v.views desc, m.video_id;
