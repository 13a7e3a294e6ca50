-- The language that a video's uploader had declared at one time.
create table facts.declared_languages (
    -- A digest of the other columns, by which a repeat is known.
    fingerprint uuid not null,
    source_id bigint not null,
    video_id text collate "C" not null,
    observed_at timestamptz not null,
    language text not null,
    expires_at timestamptz
);
create index on facts.declared_languages (expires_at) where expires_at is not null;

alter table results.videos add column is_language_declared integer not null default 0;

create or replace view analytics.video_text as
select
    video_id, r.language, r.sentiment / 1e4::float8 as sentiment,
    case when r.sentiment >= 500 then 'positive' when r.sentiment <= -500 then 'negative'
        when r.sentiment is not null then 'neutral' end as label,
    v.title,
    case when r.is_language_declared = 1 then 'declared' when r.language is not null then 'detected' end
        as language_source
from results.videos r
left join analytics.videos v using (video_id)
where r.title_length is not null;
