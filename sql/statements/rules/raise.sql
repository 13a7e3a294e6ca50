-- Adds the findings $2 of the rule $1 to the alerts, at the second $3.
--
-- A summary expires with the text of its video. One without a video may quote anything, and expires with all that is polled now.
insert into facts.alerts (at, kind, subject, summary, region, category, video_id, page, marks, videos, size, last_day, expires_at)
select
    to_timestamp($3), 'rule', name, summary, coalesce(region, 'All'), coalesce(category, 'All'), video_id,
    case when is_about_video then '?page=video&var-video=' || video_id else '?page=overview' end || coalesce('&var-study=' || study, ''),
    '{}', '{}', 0, to_timestamp($3)::date,
    case when is_about_video then (
        select expires_at from facts.observations o
        where o.video_id = found.video_id collate "C" and text_digest is not null
        order by observed_at desc, expires_at desc
        limit 1
    ) else greatest((select max(expires_at) from facts.observations), (select max(expires_at) from facts.channel_readings)) end
from facts.rules, rows from (json_to_recordset($2::json) as (summary text, video_id text, region text, category text))
    with ordinality found (summary, video_id, region, category, place),
    lateral (select video_id ~ '^[\w-]{11}$' as is_about_video) shape
where id = $1
order by place
