-- What the dataflow keeps current. The columns of a table are, in order, the cells of its rows,
-- and its primary key is their key. Any start can rebuild these tables from the facts.
create schema results;

-- What the other tables were computed with.
create table results.settings (
    only_row integer primary key,
    top integer not null,
    pagerank_rounds integer not null,
    pagerank_damping double precision not null
);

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
    ratings bigint,
    title_length integer,
    language text,
    -- In ten-thousandths.
    sentiment integer,
    first_charted_at timestamptz,
    days_on_chart integer,
    chart_regions text
);
create index on results.videos (video_id) where views >= 1000000;
create index on results.videos (video_id) where first_charted_at is not null;

create table results.source_sums (
    source_id bigint primary key,
    videos bigint not null,
    links bigint not null,
    views numeric not null
);

-- How many videos a source read first or last at each time.
create table results.source_times (
    source_id bigint,
    at timestamptz,
    videos bigint not null,
    primary key (source_id, at)
);
create index on results.source_times (at);

create table results.degree_distribution (
    direction text,
    degree integer,
    videos bigint not null,
    primary key (direction, degree)
);

create table results.top_degrees (
    direction text,
    rank integer,
    video_id text collate "C" not null,
    degree integer not null,
    primary key (direction, rank)
);

-- A raw rank is PageRank before scaling, times 2^30.
create table results.influence (
    video_id text collate "C" primary key,
    raw_rank bigint not null,
    in_degree integer not null,
    out_degree integer not null
) with (fillfactor = 75); -- A new link moves many ranks. With room on their pages, the index is left alone.

create table results.influence_scale (
    only_row integer primary key,
    nodes bigint not null,
    raw_ranks bigint not null
);

-- The nodes whose raw rank is from 2^level to just below 2^(level + 1).
create table results.influence_levels (
    level integer primary key,
    nodes bigint not null
);

create table results.category_influence (
    category text primary key,
    videos bigint not null,
    raw_ranks bigint not null
);

create table results.top_influence (
    category text,
    rank integer,
    video_id text collate "C" not null,
    primary key (category, rank)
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

create table results.top_engagement (
    category text,
    rank integer,
    video_id text collate "C" not null,
    engagement double precision not null,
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

-- Each region's newest reading.
create table results.region_clocks (
    region text collate "C" primary key,
    at timestamptz not null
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

create table results.category_sums (
    category text primary key,
    videos bigint not null,
    views numeric not null,
    videos_with_likes bigint not null,
    likes numeric not null,
    videos_with_comments bigint not null,
    comments numeric not null
);

-- Over the 100 most viewed videos.
create table results.category_top_sums (
    category text primary key,
    views numeric not null,
    likes numeric,
    dislikes numeric,
    comments numeric
);

create table results.buckets (
    category text,
    dimension text,
    position integer,
    bucket text,
    videos bigint not null,
    primary key (category, dimension, position, bucket)
);

-- Here and below, a sum of engagement is in units of 1e-13.
create table results.region_sums (
    region text collate "C" primary key,
    videos bigint not null,
    readings bigint not null,
    views numeric not null,
    readings_with_engagement bigint not null,
    engagement numeric not null
);

create table results.top_channels (
    metric text,
    category text,
    rank integer,
    channel_key text not null,
    channel text,
    value double precision not null,
    primary key (metric, category, rank)
);

create table results.channel_counts (
    is_overall integer,
    source_id bigint,
    channels bigint not null,
    primary key (is_overall, source_id)
);

create table results.outliers (
    video_id text collate "C" primary key,
    twice_median numeric not null
);

-- By the day of publication.
create table results.day_sums (
    day date primary key,
    videos bigint not null,
    views numeric not null,
    videos_with_likes bigint not null,
    likes numeric not null,
    videos_with_engagement bigint not null,
    engagement numeric not null,
    videos_with_sentiment bigint not null,
    sentiment bigint not null
);

create table results.hour_sums (
    hour integer primary key,
    viral_videos bigint not null,
    other_videos bigint not null
);

create table results.chart_run_counts (
    measure text,
    days integer,
    videos bigint not null,
    primary key (measure, days)
);

-- Over the videos that have both measures.
create table results.moments (
    measure_x text,
    measure_y text,
    videos bigint not null,
    x numeric not null,
    y numeric not null,
    xx numeric not null,
    yy numeric not null,
    xy numeric not null,
    primary key (measure_x, measure_y)
);

create table results.quartiles (
    measure text primary key,
    min double precision not null,
    q1 double precision not null,
    median double precision not null,
    q3 double precision not null,
    max double precision not null
);

-- An unknown language or label is empty. The language of videos without a title is `-`.
create table results.title_sums (
    is_viral integer,
    language text,
    label text,
    videos bigint not null,
    views numeric not null,
    titles bigint not null,
    characters bigint not null,
    titles_with_digits bigint not null,
    sentiment bigint not null,
    primary key (is_viral, language, label)
);

create table results.title_lengths (
    words integer primary key,
    videos bigint not null,
    views numeric not null
);

create table results.top_tags (
    category text,
    rank integer,
    tag text not null,
    videos bigint not null,
    primary key (category, rank)
);

create table results.title_words (
    category text,
    rank integer,
    word text not null,
    uses bigint not null,
    primary key (category, rank)
);

create table results.keyword_pairs (
    category text,
    rank integer,
    pair text not null,
    videos bigint not null,
    primary key (category, rank)
);

create table results.keyword_candidates (
    category text,
    word text collate "C",
    uses bigint not null,
    videos bigint not null,
    videos_anywhere bigint not null,
    primary key (category, word)
);
