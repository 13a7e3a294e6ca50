create or replace view analytics.alerts as
select
    at, kind, coalesce(subject, video_id) as subject, coalesce(summary, 'Its text was polled, and has expired.') as summary,
    region, category, video_id, page, id, recorded_at
from facts.alerts
order by at desc, id;

comment on view analytics.alerts is
    'What was worth telling: rising topics, fast videos, outperformers, watched terms and the rules'' new rows. A log.';
comment on column analytics.alerts.at is 'When it happened, by the time of the data.';
comment on column analytics.alerts.kind is 'Which sort of row this is.';
comment on column analytics.alerts.subject is 'The topic, the video or the channel that it is about, or the name of its rule.';
comment on column analytics.alerts.summary is 'The alert in a sentence.';
comment on column analytics.alerts.region is 'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.alerts.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.alerts.video_id is 'The video''s id of eleven characters. A rule''s alert may have none.';
comment on column analytics.alerts.page is 'Its address on tubeflow''s page.';
comment on column analytics.alerts.id is 'A number that grows with each row.';
comment on column analytics.alerts.recorded_at is 'When tubeflow logged it.';
