-- The topic of a list that an address means. New data may have renamed it, and then its videos still have the old terms.
-- Without any text, the first.
create or replace function analytics.dashboard_topic(list_region text, list_day date, wanted text) returns text
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    with listed as materialized (
        select topic, rank, video_id from analytics.topic_videos where (day, region) = (list_day, list_region collate "C")
    )
    select coalesce((select topic from listed where wanted in ('', topic) order by rank limit 1), (
        select topic
        from listed
        left join facts.mentions(string_to_array(wanted, ', '), array(select video_id from listed)) m on m.video_id = listed.video_id collate "C"
        group by topic, rank
        having 3 * count(m.term) >= count(distinct listed.video_id) * cardinality(string_to_array(wanted, ', '))
        order by count(m.term) desc, rank
        limit 1
    ))
$$;
