-- The days are those of publication, and the score is that of the best topic.
create table results.stories (
    story_id text collate "C" primary key,
    first_day date not null,
    peak_day date not null,
    last_day date not null,
    score double precision not null
);

create table results.story_topics (
    day date,
    region text collate "C",
    term text collate "C",
    story_id text collate "C" not null,
    primary key (day, region, term)
);
create index on results.story_topics (story_id);

create table results.story_videos (
    video_id text collate "C" primary key,
    story_id text collate "C" not null
);
create index on results.story_videos (story_id);

create table results.region_flows (
    month date,
    from_region text collate "C",
    to_region text collate "C",
    videos bigint not null,
    primary key (month, from_region, to_region)
);

-- A story's best places are looked up by its videos.
create index if not exists chart_positions_by_video on facts.chart_positions (video_id);
