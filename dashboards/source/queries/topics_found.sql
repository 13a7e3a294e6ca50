-- Each word must be in the label. A topic that several regions have on one day is listed once.
select day::text as "Day", region as "Region", topic as "Topic", day::text as "Link day", region as "Link region"
from (
    select distinct on (day, topic) day, region, topic, score
    from analytics.topics
    where (select bool_and(strpos(topic, word) > 0) from regexp_split_to_table(lower(:q), '[\s,"]+') word where word <> '')
    order by day, topic, region <> 'All', score desc
) found
order by score desc
limit 30
