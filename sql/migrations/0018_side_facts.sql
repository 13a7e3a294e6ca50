-- In each of these tables, the fingerprint is a digest of the other columns, by which a repeat is known.

-- A channel's counts at one time. It has an id, a name, or both.
create table facts.channel_readings (
    fingerprint uuid not null,
    source_id bigint not null,
    channel_id text collate "C",
    channel text,
    observed_at timestamptz not null,
    subscribers bigint,
    views bigint,
    videos bigint,
    expires_at timestamptz
);
create index on facts.channel_readings (expires_at) where expires_at is not null;

-- The input said that a video is a `short`, a `video` or `live`.
create table facts.stated_formats (
    fingerprint uuid not null,
    source_id bigint not null,
    video_id text collate "C" not null,
    observed_at timestamptz not null,
    format text not null,
    expires_at timestamptz
);
create index on facts.stated_formats (expires_at) where expires_at is not null;

-- The API left out a video that it had known.
create table facts.absences (
    fingerprint uuid not null,
    source_id bigint not null,
    video_id text collate "C" not null,
    observed_at timestamptz not null,
    expires_at timestamptz
);
create index on facts.absences (expires_at) where expires_at is not null;

-- Every fact that is no observation.
create view facts.side_facts as
select source_id, expires_at from facts.chart_positions
union all select source_id, expires_at from facts.declared_languages
union all select source_id, expires_at from facts.channel_readings
union all select source_id, expires_at from facts.stated_formats
union all select source_id, expires_at from facts.absences;
