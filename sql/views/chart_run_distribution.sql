create or replace view analytics.chart_run_distribution as
select measure, days, videos from results.chart_run_counts order by measure, days;

comment on view analytics.chart_run_distribution is 'How many days videos take to reach a chart, and how many they stay.';
comment on column analytics.chart_run_distribution.measure is 'What is measured.';
comment on column analytics.chart_run_distribution.days is 'A number of days.';
comment on column analytics.chart_run_distribution.videos is 'The number of videos.';
