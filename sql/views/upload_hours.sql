create or replace view analytics.upload_hours as
select
    hour, viral_videos, other_videos,
    viral_videos / nullif(sum(viral_videos) over (), 0)::float8 as viral_share,
    other_videos / nullif(sum(other_videos) over (), 0)::float8 as other_share
from results.hour_sums
order by hour;

comment on view analytics.upload_hours is 'At which hour viral videos and others are published.';
comment on column analytics.upload_hours.hour is 'The UTC hour of publication.';
comment on column analytics.upload_hours.viral_videos is 'The number of videos with a million views or more.';
comment on column analytics.upload_hours.other_videos is 'The number of videos that are not viral.';
comment on column analytics.upload_hours.viral_share is 'This hour''s share of the viral videos.';
comment on column analytics.upload_hours.other_share is 'This hour''s share of the videos that are not viral.';
