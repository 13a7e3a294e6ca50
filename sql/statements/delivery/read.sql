select json_build_object(
    'id', id, 'at', to_char(at, 'YYYY-MM-DD"T"HH24:MI:SS"Z"'), 'kind', kind, 'rule', case kind when 'rule' then subject end,
    'subject', subject, 'summary', summary, 'region', region, 'category', category, 'video_id', video_id, 'page', page,
    'video_url', 'https://www.youtube.com/watch?v=' || case when video_id ~ '^[\w-]{11}$' and video_id !~ '^[0-9A-Za-z]{9}--$' then video_id end
)::text
from analytics.alerts
where {condition} and id <> all ($1)
order by id
