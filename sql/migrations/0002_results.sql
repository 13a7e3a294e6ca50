-- What the dataflow keeps current. The columns of a table are, in order, the cells of its rows,
-- and its primary key is their key. Any start can rebuild these tables from the facts.
create schema results;

create table results.videos (
    video_id text collate "C" primary key,
    channel text,
    channel_id text collate "C",
    category text not null,
    published_at timestamptz,
    length_seconds bigint,
    size_bytes bigint,
    views bigint,
    likes bigint,
    comments bigint,
    dislikes bigint,
    rating double precision,
    ratings bigint
);

create table results.degree_distribution (
    direction text,
    degree integer,
    videos bigint not null,
    primary key (direction, degree)
);

create table results.influence (
    video_id text collate "C" primary key,
    raw_rank bigint not null,
    in_degree integer not null,
    out_degree integer not null
);

create table results.influence_scale (
    only_row integer primary key,
    nodes bigint not null,
    raw_ranks bigint not null
);

create table results.top_videos (
    metric text,
    category text,
    rank integer,
    video_id text collate "C" not null,
    rating double precision,
    count bigint not null,
    primary key (metric, category, rank)
);

create table results.category_sums (
    category text primary key,
    videos bigint not null,
    views numeric not null,
    videos_with_likes bigint not null,
    likes numeric not null
);

create table results.category_top_views (
    category text primary key,
    views numeric not null
);

create table results.buckets (
    dimension text,
    bucket text,
    videos bigint not null,
    primary key (dimension, bucket)
);

create table results.top_tags (
    category text,
    rank integer,
    tag text not null,
    videos bigint not null,
    primary key (category, rank)
);

create table results.trending (
    region text collate "C",
    category text,
    rank integer,
    video_id text collate "C" not null,
    views_per_hour double precision not null,
    basis text not null,
    primary key (region, category, rank)
);

create table results.trending_daily (
    day date,
    region text collate "C",
    category text,
    rank integer,
    video_id text collate "C" not null,
    views_per_hour double precision not null,
    basis text not null,
    primary key (day, region, category, rank)
);

create table results.region_sums (
    region text collate "C" primary key,
    videos bigint not null,
    readings bigint not null,
    views numeric not null,
    readings_with_engagement bigint not null,
    -- In units of 1e-13.
    engagement numeric not null
);
