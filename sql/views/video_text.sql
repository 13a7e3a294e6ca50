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

comment on view analytics.video_text is 'The language and the sentiment of each title.';
comment on column analytics.video_text.video_id is 'The video''s id of eleven characters.';
comment on column analytics.video_text.language is 'A two-letter code of ISO 639-1.';
comment on column analytics.video_text.sentiment is 'From -1 for negative to 1 for positive. Only English titles have one.';
comment on column analytics.video_text.label is 'positive, neutral or negative.';
comment on column analytics.video_text.title is 'The video''s title.';
comment on column analytics.video_text.language_source is 'Whether the language is declared by the uploader or detected.';
