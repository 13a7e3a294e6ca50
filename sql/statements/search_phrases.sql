-- Those candidates whose current title or tags have each phrase of $1, which stand between spaces.
-- That check is costly. `offset 0` keeps it after the sort, where it ends with the last row that is asked for.
select {cells}
from ({candidates} offset 0) candidate (id, key)
cross join lateral (
    select * from analytics.videos v
    where video_id = candidate.id and (
        select bool_and(strpos(words, phrase) > 0)
        from unnest($1::text[]) phrase, concat_ws('|', (
            select title_search from facts.observed_texts t where t.video_id = v.video_id and title is not null
            order by observed_at desc, title collate "C" desc limit 1
        ), (
            select tag_search from facts.observed_texts t where t.video_id = v.video_id and tags is not null
            order by observed_at desc, tags collate "C" desc limit 1
        )) words
    )
    offset 0
) v
order by candidate.key {direction} nulls last, candidate.id
