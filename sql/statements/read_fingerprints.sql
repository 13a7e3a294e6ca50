-- Of the observations that read_observations.sql leaves out.
select fingerprint from facts.observations where $1 > 1 and abs(hashtext(video_id)::bigint) % $1 <> $2
