-- The words themselves count as a tag if any video has them together.
select tag as "Tag"
from (
    select tag, videos from analytics.top_tags where strpos(tag, nullif(lower(trim(:q)), '')) > 0
    union all
    select lower(trim(:q)), null where exists (select from analytics.term_videos(array[trim(:q)]))
) tags
group by tag
order by tag = lower(trim(:q)) desc, max(videos) desc
limit 30
