-- An alert's address says which dashboard is about it. An earlier release's leads to a topic,
-- which may have another label by now, so its video finds it.
select
    to_char(at at time zone 'UTC', 'YYYY-MM-DD') as "Raised", case kind when 'rule' then subject || ': ' || summary else summary end as "Alert",
    substring(page from 'page=(\w+)') as "Link dashboard", coalesce(video_id, '') as "Video",
    region as "Link region", category as "Link category", coalesce(day, 'latest') as "Link day",
    tubeflow.decoded(substring(page from 'var-terms=([^&]*)')) as "Link terms",
    coalesce(substring(page from 'var-story=([^&]*)'), '') as "Link story",
    coalesce((
        select topic from analytics.topic_videos t
        where (t.day, t.region) = (linked.day::date, a.region) and (t.topic = a.subject or t.video_id = a.video_id)
        order by t.topic <> a.subject, rank
        limit 1
    ), '') as "Link topic"
from analytics.alerts a, substring(page from 'var-day=([0-9-]+)') linked (day)
