-- How far a fact's figures can be trusted, and when a stream began.
alter table facts.observations
    -- The step to which the views were rounded, which is 100,000 for `1.2M`.
    add column views_rounded_to bigint,
    -- Reckoned back from words such as "a year ago".
    add column rough_published_at timestamptz,
    add column starts_at timestamptz;

alter table results.videos
    -- The time of the current reading.
    add column read_at timestamptz,
    add column starts_at timestamptz;
