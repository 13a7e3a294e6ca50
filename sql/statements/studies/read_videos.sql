-- The current state of the videos that {ids} gives. Their words are looked up only if $2.
select video_id, category, channel_id, channel, case when $2 then concat_ws('|', (
    select title_search from facts.observed_texts t where t.video_id = v.video_id and title is not null
    order by observed_at desc, title collate "C" desc limit 1
), (
    select tag_search from facts.observed_texts t where t.video_id = v.video_id and tags is not null
    order by observed_at desc, tags collate "C" desc limit 1
)) end
from ({ids}) wanted (video_id)
left join results.videos v using (video_id)
