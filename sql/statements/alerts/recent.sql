-- The labels of the alerts that Prometheus is shown. An hour outlasts a restart, and Alertmanager sends each only once.
-- Each rule has room of its own, so that it crowds out no other alert.
select array[id::text, kind, subject, summary, region, category, coalesce(video_id, ''), page]
from (
    select *, row_number() over (partition by case kind when 'rule' then subject end order by id desc) as recency
    from analytics.alerts
    where recorded_at > now() - interval '1 hour'
) recent
where recency <= 100
order by id desc
