create or replace view analytics.chart_runs as
select
    video_id, r.first_charted_at,
    case when r.published_at is not null then greatest(
        (r.first_charted_at at time zone 'UTC')::date - (r.published_at at time zone 'UTC')::date, 0
    ) end as days_to_chart,
    r.days_on_chart, string_to_array(r.chart_regions, ' ') as regions, r.category, r.views, v.title, v.channel
from results.videos r
left join analytics.videos v using (video_id)
where r.first_charted_at is not null;

comment on view analytics.chart_runs is 'When each video reached a chart, and for how long.';
comment on column analytics.chart_runs.video_id is 'The video''s id of eleven characters.';
comment on column analytics.chart_runs.first_charted_at is 'When it was first seen on a chart.';
comment on column analytics.chart_runs.days_to_chart is 'Days from publication to its first chart.';
comment on column analytics.chart_runs.days_on_chart is 'The number of days on which it was on a chart.';
comment on column analytics.chart_runs.regions is 'The regions on whose charts it was.';
comment on column analytics.chart_runs.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.chart_runs.views is 'The number of views.';
comment on column analytics.chart_runs.title is 'The video''s title.';
comment on column analytics.chart_runs.channel is 'The channel''s name.';
