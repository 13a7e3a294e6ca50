-- The record: what was observed, where it came from, and how far Kafka has been read.
create schema facts;

create table facts.observations (
    -- A digest of the other columns, by which a repeat is known.
    fingerprint uuid not null,
    source_id bigint not null,
    video_id text collate "C" not null,
    observed_at timestamptz not null,
    expires_at timestamptz,
    -- The reading, if there are views.
    region text collate "C",
    on_chart boolean,
    views bigint,
    likes bigint,
    comments bigint,
    dislikes bigint,
    rating double precision,
    ratings bigint,
    category text,
    channel text,
    channel_id text collate "C",
    published_at timestamptz,
    length_seconds bigint,
    size_bytes bigint,
    -- Sorted ids joined by spaces. A row for each link would take ten times as long to load.
    related text collate "C",
    text_digest uuid
);
-- The index by video is made with the first rows, by index_observations.sql: sorting beats inserting.
create index on facts.observations (expires_at) where expires_at is not null;

-- The long fields, which a video repeats from day to day, stored once.
create table facts.texts (
    digest uuid primary key,
    video_id text collate "C" not null,
    title text,
    description text,
    tags text[],
    -- The rest is derived from those, by this version of the rules.
    rules smallint not null,
    mentioned text collate "C",
    title_characters integer,
    title_words integer,
    title_has_digits boolean,
    language text,
    sentiment smallint,
    title_keywords text,
    description_keywords text,
    title_search text collate "C",
    tag_search text collate "C"
);

create table facts.sources (
    id bigint primary key,
    name text not null,
    accepted bigint not null default 0,
    rejected bigint not null default 0,
    -- For a stream that has ended: the id that its content would have had as a file.
    same_as bigint,
    is_complete boolean not null default false
);

create table facts.rejects (
    source_id bigint,
    line bigint,
    reason text not null,
    record text not null,
    primary key (source_id, line)
);

create table facts.offsets (
    topic text,
    partition integer,
    next_offset bigint not null,
    -- Of the message before it. Another message there means that the topic was made anew.
    last_digest bigint not null,
    primary key (topic, partition)
);
