with chosen as materialized (
    select story_id, s.score, here.videos as videos_here
    from stories s, period p, lateral (
        select count(*) as videos from story_videos m join chart_runs using (video_id) where m.story_id = s.story_id and p.region = any (regions)
    ) here
    where s.first_day <= p.last_day and s.last_day >= p.first_day and (p.region = 'All' or here.videos > 1)
        -- A few channels with only one word in common are too thin for news.
        and (s.channels >= 10 or exists (select from story_topics t where t.story_id = s.story_id and topic like '% %'))
    -- A story that many channels share is the safer one, and one that is large here matters more here.
    order by s.score * case p.region when 'All' then sqrt(s.channels) else here.videos ^ 2 / s.videos end desc, story_id
    limit 8
)
select label, curve, concat(
    tubeflow.counted(channels, 'channel'), ' published ', tubeflow.counted(videos, 'video'),
    case when s.first_day = s.last_day then ' on ' || to_char(s.first_day, 'FMDD FMMonth')
        else format(' from %s to %s', to_char(s.first_day, 'FMDD FMMonth'), to_char(s.last_day, 'FMDD FMMonth')) end,
    ', with ', tubeflow.counted(views, 'view'), ' so far. ',
    case
        when regions = 1 then 'It was on the chart only in ' || (select country from countries where code = only_region)
        when regions > 1 then concat(
            'It reached the charts of ', regions, ' countries', ', beginning in ' || (select country from countries where code = first_region)
        )
    end || concat(
        case when firsts > 0 and regions = 1 then ', and topped it' when firsts > 0 then ', and topped ' || firsts || ' of them' end,
        case when p.region <> 'All' and regions > 1 then format('; %s of its videos charted here', videos_here) || ', at best at number ' || place_here end
    ) || '. ',
    'Leading video:'
), s.video_id, left(coalesce(leader.title, s.video_id), 110), ' (' || leader.channel || ')'
from (select *, row_number() over () as place from chosen) chosen
cross join lateral (select label, first_day, last_day, channels, videos, views, first_region, regions, video_id from stories where story_id = chosen.story_id offset 0) s
cross join lateral (select title, channel from videos where video_id = s.video_id collate "C") leader
cross join period p
cross join lateral (
    with days as materialized (select * from story_days where story_id = chosen.story_id)
    select
        min(region) as only_region, count(distinct region) filter (where best_rank = 1) as firsts,
        min(best_rank) filter (where region = p.region) as place_here,
        (
            select string_agg(coalesce((select sum(videos) from days where day = each and p.region in ('All', region)), 0)::text, ' ' order by each)
            from generate_series((select min(day) from days), (select least(max(day), min(day) + 13) from days), interval '1 day') each
        ) as curve
    from days
) spread
order by place
