-- The indexes of the view `facts.uploads`, which no longer goes by the year.
drop index results.videos_coalesce_published_at_video_id_idx;

create index uploads_by_channel on results.videos (coalesce(channel_id, channel), published_at, video_id)
where ratings is null or title_length is not null;

create index uploads_by_time on results.videos (published_at) where ratings is null or title_length is not null;
