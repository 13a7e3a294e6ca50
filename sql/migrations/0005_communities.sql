-- What `tubeflow communities` found when it last ran.
create schema computed;

create table computed.groups (
    kind text,
    rank integer,
    videos bigint not null,
    main_category text,
    main_category_share double precision,
    leaders text not null,
    computed_at timestamptz not null default now(),
    primary key (kind, rank)
);

create table computed.group_sizes (
    kind text,
    videos bigint,
    groups bigint not null,
    computed_at timestamptz not null default now(),
    primary key (kind, videos)
);

create table computed.hits (
    role text,
    rank integer,
    video_id text collate "C" not null,
    score double precision not null,
    computed_at timestamptz not null default now(),
    primary key (role, rank)
);

create view analytics.components as
select rank, videos, main_category, main_category_share, string_to_array(leaders, ' ') as leaders, computed_at
from computed.groups
where kind = 'component'
order by rank;

create view analytics.communities as
select rank, videos, main_category, main_category_share, string_to_array(leaders, ' ') as leaders, computed_at
from computed.groups
where kind = 'community'
order by rank;

create view analytics.group_sizes as
select kind, videos, groups, computed_at from computed.group_sizes order by kind, videos;

create view analytics.hits as
select h.role, h.rank, h.video_id, h.score, v.category, v.title, v.channel, h.computed_at
from computed.hits h
left join analytics.videos v using (video_id)
order by h.role, h.rank;
