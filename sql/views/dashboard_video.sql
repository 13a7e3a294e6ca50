-- The id in a video's address. Without any text, the most influential video, or else the most viewed.
create or replace function analytics.dashboard_video(wanted text) returns text language sql stable as $$
    select coalesce(
        substring(wanted from '(?:[?&]v=|youtu\.be/|/shorts/|/embed/|/live/|/v/)([A-Za-z0-9_-]{11})'),
        nullif(trim(wanted), ''),
        (select video_id from analytics.top_influence where (category, rank) = ('All', 1)),
        (select video_id from analytics.top_videos where (metric, category, rank) = ('views', 'All', 1))
    )
$$;
