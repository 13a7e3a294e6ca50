create or replace view analytics.sentiment_labels as
select label, sum(videos)::bigint as videos, sum(views) as views
from results.title_sums
where label <> ''
group by label
order by label;

comment on view analytics.sentiment_labels is 'How many English titles are positive, neutral and negative.';
comment on column analytics.sentiment_labels.label is 'positive, neutral or negative.';
comment on column analytics.sentiment_labels.videos is 'The number of videos.';
comment on column analytics.sentiment_labels.views is 'The number of views.';
