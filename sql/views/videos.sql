-- The texts and the region of the current reading are looked up in the facts, and only if a query asks for them.
create or replace view analytics.videos as
select
    v.video_id,
    case when v.title_length is not null then (
        select title from facts.observed_texts t where t.video_id = v.video_id and title is not null
        order by observed_at desc, title collate "C" desc limit 1
    ) end as title,
    (
        select description from facts.observed_texts t where t.video_id = v.video_id and description is not null
        order by observed_at desc, description collate "C" desc limit 1
    ) as description,
    (
        select tags from facts.observed_texts t where t.video_id = v.video_id and tags is not null
        order by observed_at desc, tags collate "C" desc limit 1
    ) as tags,
    v.channel, v.channel_id, v.category, v.published_at, v.length_seconds, v.size_bytes,
    v.views, v.likes, v.dislikes, v.comments, v.rating, v.ratings,
    v.read_at as observed_at,
    (
        select region from facts.observations o where o.video_id = v.video_id and views is not null
        order by
            observed_at desc, views desc, likes desc nulls last, comments desc nulls last, dislikes desc nulls last,
            rating desc nulls last, ratings desc nulls last, region desc
        limit 1
    ) as region,
    v.format,
    case when v.is_format_stated = 1 then 'stated' when v.format is not null then 'guessed' end as format_source,
    v.starts_at,
    v.video_id ~ '^[0-9A-Za-z]{9}--$' as is_stand_in
from results.videos v;

comment on view analytics.videos is 'The latest that is known of each video.';
comment on column analytics.videos.video_id is 'The video''s id of eleven characters.';
comment on column analytics.videos.title is 'The video''s title.';
comment on column analytics.videos.description is 'The video''s description.';
comment on column analytics.videos.tags is 'The video''s tags, in lower case.';
comment on column analytics.videos.channel is 'The channel''s name.';
comment on column analytics.videos.channel_id is 'The channel''s id.';
comment on column analytics.videos.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.videos.published_at is 'When the video was published.';
comment on column analytics.videos.length_seconds is 'The video''s length in seconds.';
comment on column analytics.videos.size_bytes is 'The size of the video''s file.';
comment on column analytics.videos.views is 'The number of views.';
comment on column analytics.videos.likes is 'The number of likes.';
comment on column analytics.videos.dislikes is 'The number of dislikes.';
comment on column analytics.videos.comments is 'The number of comments.';
comment on column analytics.videos.rating is 'The mean of its stars, from 0 to 5.';
comment on column analytics.videos.ratings is 'The number of ratings.';
comment on column analytics.videos.observed_at is 'When the counts were read.';
comment on column analytics.videos.region is 'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.videos.format is 'short, video or live.';
comment on column analytics.videos.format_source is 'Whether the format is stated by the input or guessed from the length.';
comment on column analytics.videos.starts_at is
    'When a stream or a premiere began, or the earliest that a waiting one can. Its age counts from then.';
comment on column analytics.videos.is_stand_in is 'Whether --id-from has made its id, which YouTube does not know.';
