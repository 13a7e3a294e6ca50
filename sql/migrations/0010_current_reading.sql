-- `videos` gains the time and the region of the current reading. Like the texts, they are looked up only on demand.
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
    (select max(observed_at) from facts.observations o where o.video_id = v.video_id and views is not null) as observed_at,
    (
        select region from facts.observations o where o.video_id = v.video_id and views is not null
        order by
            observed_at desc, views desc, likes desc nulls last, comments desc nulls last, dislikes desc nulls last,
            rating desc nulls last, ratings desc nulls last, region desc
        limit 1
    ) as region
from results.videos v;
