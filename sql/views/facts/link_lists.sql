-- Each video's current lists. The two may name the same video.
create or replace view facts.link_lists as
select
    v.video_id,
    (
        select related from facts.observations o where o.video_id = v.video_id and related is not null
        order by observed_at desc, related desc limit 1
    ) as related,
    (
        select mentioned from facts.observed_texts t where t.video_id = v.video_id and mentioned is not null
        order by observed_at desc, mentioned desc limit 1
    ) as mentioned
from results.videos v;
