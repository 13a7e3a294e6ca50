delete from facts.{table} stored
using json_to_recordset($1::json) as gone (video_id text collate "C", fingerprint uuid)
where stored.fingerprint = gone.fingerprint and {same_video}
