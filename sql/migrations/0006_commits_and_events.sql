-- The last commit. By its token, a writer whose connection broke learns whether its commit went through.
create table facts.commits (
    token bigint not null,
    epoch bigint not null,
    committed_at timestamptz
);
insert into facts.commits values (0, 0, null);

create view analytics.status as select epoch, committed_at from facts.commits;

-- Each top 10 as it was when events were last drawn from it.
create table facts.announced (
    region text collate "C",
    category text,
    video_id text collate "C",
    rank integer not null,
    views_per_hour double precision not null,
    at timestamptz not null,
    announced_at timestamptz not null default now(),
    primary key (region, category, video_id)
);

create table facts.trend_events (
    id bigint generated always as identity primary key,
    at timestamptz not null,
    region text collate "C" not null,
    category text not null,
    kind text not null,
    video_id text collate "C" not null,
    rank integer,
    previous_rank integer,
    ratio double precision,
    recorded_at timestamptz not null default now()
);
create index on facts.trend_events (region, category, id);
create index on facts.trend_events (recorded_at);

create view analytics.trend_events as
select e.at, e.region, e.category, e.kind, e.video_id, e.rank, e.previous_rank, e.ratio, v.title, e.id
from facts.trend_events e
left join analytics.videos v using (video_id);

create table computed.forecast (
    day date,
    region text collate "C",
    category text,
    video_id text collate "C",
    probability double precision not null,
    is_newcomer integer not null,
    computed_at timestamptz not null default now(),
    primary key (region, video_id)
);

create view analytics.forecast as
select f.day, f.region, f.category, f.video_id, f.probability, f.is_newcomer = 1 as newcomer, v.title, f.computed_at
from computed.forecast f
join analytics.videos v using (video_id)
order by f.probability desc, f.region, f.video_id;
