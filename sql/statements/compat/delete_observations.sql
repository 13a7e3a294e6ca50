delete from facts.observations o
using json_to_recordset($1::json) as gone (video_id text collate "C", fingerprint uuid)
where (o.video_id, o.fingerprint) = (gone.video_id, gone.fingerprint)
