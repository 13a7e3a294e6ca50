-- The videos that can be compared with their channel's previous ones.
--
-- A video that is known only from a crawl is left out. A crawl follows related videos, so it has a few of a channel's
-- uploads that happen to be linked, and not the previous ones. Its lines are the only records with a number of star
-- ratings and no title.
create or replace view facts.uploads as
select
    video_id, coalesce(channel_id, channel) as channel_key, channel, format, published_at, views, first_charted_at,
    read_at - coalesce(starts_at, published_at) as age_when_read,
    -- A count of 0 is a glitch, or tells of a stream that is still waiting. A waiting premiere may have a few views.
    views > 0 and (starts_at is null or starts_at < read_at) as has_begun
from results.videos
where published_at is not null and views is not null and (ratings is null or title_length is not null);
