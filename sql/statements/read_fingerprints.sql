-- Of the observations outside share $2 of $1.
select fingerprint from facts.observations where $1 > 1 and abs(hashtext(video_id)::bigint) % $1 <> $2
