create or replace view analytics.overview as
select
    t.videos, t.readings, n.links,
    coalesce((select channels from results.channel_counts where is_overall = 1), 0) as channels,
    (select coalesce(sum(views), 0) from results.category_sums) as views,
    (select min(at) from results.source_times) as first_observed_at,
    (select max(at) from results.source_times) as last_observed_at
from analytics.totals t, analytics.network n;

comment on view analytics.overview is 'The size and the span of time of all data.';
comment on column analytics.overview.videos is 'The number of videos.';
comment on column analytics.overview.readings is 'The number of readings.';
comment on column analytics.overview.links is 'The number of links.';
comment on column analytics.overview.channels is 'The number of channels.';
comment on column analytics.overview.views is 'The number of views.';
comment on column analytics.overview.first_observed_at is 'The time of the earliest reading.';
comment on column analytics.overview.last_observed_at is 'The time of the latest reading.';
