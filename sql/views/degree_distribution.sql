create or replace view analytics.degree_distribution as
select direction, degree, videos from results.degree_distribution order by direction, degree;

comment on view analytics.degree_distribution is 'How many videos have each number of links.';
comment on column analytics.degree_distribution.direction is 'Which links count: in, out or total.';
comment on column analytics.degree_distribution.degree is 'A number of links.';
comment on column analytics.degree_distribution.videos is 'The number of videos.';
