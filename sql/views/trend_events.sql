create or replace view analytics.trend_events as
select e.at, e.region, e.category, e.kind, e.video_id, e.rank, e.previous_rank, e.ratio, v.title, e.id
from facts.trend_events e
left join analytics.videos v using (video_id);

comment on view analytics.trend_events is 'Each change of a trending top 10. A log.';
comment on column analytics.trend_events.at is 'When it happened, by the time of the data.';
comment on column analytics.trend_events.region is 'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.trend_events.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.trend_events.kind is 'Which sort of row this is.';
comment on column analytics.trend_events.video_id is 'The video''s id of eleven characters.';
comment on column analytics.trend_events.rank is 'The place in the ranking, from 1.';
comment on column analytics.trend_events.previous_rank is 'Its place before the change.';
comment on column analytics.trend_events.ratio is 'How many times the usual value it has.';
comment on column analytics.trend_events.title is 'The video''s title.';
comment on column analytics.trend_events.id is 'A number that grows with each row.';
