create or replace view analytics.correlations as
select distinct
    pair.measure_x, pair.measure_y,
    (videos * xy - x * y)::float8 / nullif(sqrt((videos * xx - x * x)::float8 * (videos * yy - y * y)::float8), 0)
        as correlation,
    videos
from results.moments m,
    lateral (values (m.measure_x, m.measure_y), (m.measure_y, m.measure_x)) pair (measure_x, measure_y)
order by 1, 2;

comment on view analytics.correlations is 'How closely two measures of videos go together.';
comment on column analytics.correlations.measure_x is 'The first measure.';
comment on column analytics.correlations.measure_y is 'The second measure.';
comment on column analytics.correlations.correlation is 'Pearson''s coefficient, from -1 to 1.';
comment on column analytics.correlations.videos is 'The number of videos.';
