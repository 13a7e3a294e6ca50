create or replace view analytics.forecast as
select f.day, f.region, f.category, f.video_id, f.probability, f.is_newcomer = 1 as newcomer, v.title, f.computed_at
from computed.forecast f
join analytics.videos v using (video_id)
order by f.probability desc, f.region, f.video_id;

comment on view analytics.forecast is 'Each video''s chance to be in its category''s top 10 tomorrow.';
comment on column analytics.forecast.day is 'The UTC day.';
comment on column analytics.forecast.region is 'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.forecast.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.forecast.video_id is 'The video''s id of eleven characters.';
comment on column analytics.forecast.probability is 'The chance, from 0 to 1.';
comment on column analytics.forecast.newcomer is 'Whether it is outside today''s top 10.';
comment on column analytics.forecast.title is 'The video''s title.';
comment on column analytics.forecast.computed_at is 'When this was computed. It is not kept current with each commit.';
