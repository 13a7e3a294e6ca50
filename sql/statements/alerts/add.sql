-- An alert's text expires with the first of its videos' current texts.
insert into facts.alerts (
    at, kind, subject, summary, region, category, video_id, page, main_mark, marks, videos, size, sensitivity,
    last_day, expires_at
)
select to_timestamp(at), kind, subject, summary, region, category, video_id, page, main_mark, marks, videos, size,
    coalesce(sensitivity, 1), date '1970-01-01' + day, (
    select min((
        select expires_at from facts.observations o
        where o.video_id = told.video collate "C" and text_digest is not null
        order by observed_at desc, expires_at desc
        limit 1
    ))
    from unnest(videos || video_id) told (video)
)
from json_to_recordset($1::json) as new (
    at bigint, day integer, kind text, subject text, summary text, region text, category text, video_id text, page text,
    main_mark text, marks text[], videos text[], size float8, sensitivity float8
)
