-- The labels of the alerts that Prometheus is shown. An hour outlasts a restart, and Alertmanager sends each only once.
select array[id::text, kind, subject, summary, region, category, video_id, page]
from analytics.alerts
where recorded_at > now() - interval '1 hour'
order by id desc
limit 100
