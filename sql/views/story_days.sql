create or replace view analytics.story_days as
select story_id, (observed_at at time zone 'UTC')::date as day, region, count(distinct video_id) as videos, min(rank) as best_rank
from results.story_videos m
cross join lateral (
    select observed_at, region, null::integer as rank from facts.observations o where o.video_id = m.video_id and on_chart
    union all
    select observed_at, region, rank from facts.chart_positions p where p.video_id = m.video_id
    offset 0
) sightings
group by 1, 2, 3
order by 1 desc, 2, 3;

comment on view analytics.story_days is 'Where and when each story was on the charts.';
comment on column analytics.story_days.story_id is 'The story''s id. `find_story` tells what has become of an earlier one.';
comment on column analytics.story_days.day is 'The UTC day of the chart.';
comment on column analytics.story_days.region is 'A country''s two-letter code.';
comment on column analytics.story_days.videos is 'The number of the story''s videos on that chart.';
comment on column analytics.story_days.best_rank is 'The best place of any of them, if the places are known.';
