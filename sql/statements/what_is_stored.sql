select concat(
    'stored and safe: ', tubeflow.counted(readings, 'reading'), ' of ', tubeflow.counted(videos, 'video'),
    ', up to ' || (last_observed_at at time zone 'UTC')::date,
    (select '; stored only in part: ' || tubeflow.counted(nullif(count(*), 0), 'source') || ', see partial_sources' from analytics.partial_sources)
)
from analytics.overview
