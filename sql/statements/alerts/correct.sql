-- An alert whose text has expired gets no new one. Any other now also expires with the text of its new video.
update facts.alerts a
set subject = new.subject, summary = new.summary, video_id = new.video_id, expires_at = least(a.expires_at, (
    select expires_at from facts.observations o
    where o.video_id = new.video_id collate "C" and text_digest is not null
    order by observed_at desc, expires_at desc
    limit 1
))
from json_to_recordset($1::json) as new (id bigint, subject text, summary text, video_id text)
where a.id = new.id and a.summary is not null
