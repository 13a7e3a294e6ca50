create or replace view analytics.title_lengths as
select words, videos, views::float8 / videos as avg_views from results.title_lengths order by words;

comment on view analytics.title_lengths is 'Videos and their views by the number of words in the title.';
comment on column analytics.title_lengths.words is 'The number of words in a title.';
comment on column analytics.title_lengths.videos is 'The number of videos.';
comment on column analytics.title_lengths.avg_views is 'The mean views.';
