-- A figure that the data cannot give has no row.
create or replace view analytics.headlines as
select figure, trim_scale(round(value, 6)) as value, position
from (
    select figures.*
    from analytics.overview o
    left join analytics.statistics views on views.measure = 'views'
    left join analytics.degree_summary listed on (listed.scope, listed.direction) = ('listed', 'out')
    cross join lateral (
        values
            (1, 'videos', o.videos::numeric),
            (2, 'channels', o.channels),
            (3, 'readings', o.readings),
            (4, 'views', o.views),
            (5, 'median views', views.median::numeric),
            (6, 'mean engagement', (
                select avg((coalesce(likes, 0)::float8 + coalesce(comments, 0)) / v.views)::numeric from results.videos v
                where v.views > 0 and coalesce(likes, comments) is not null
            )),
            (7, 'mean sentiment', (select sum(sentiment) / 1e4 / sum(videos) from results.title_sums where label <> '')),
            (8, 'links', o.links),
            (9, 'videos with links out', listed.nodes),
            (10, 'their mean out-degree', listed.avg::numeric)
    ) figures (position, figure, value)
    union all
    select case scope when 'listed' then 10 else 20 end + place, figure || ', ' || scope, value::numeric
    from analytics.network_shape, lateral (
        values
            (1, 'reciprocity', reciprocity), (2, 'clustering', clustering), (3, 'path length', path_length),
            (4, 'power-law exponent', power_law_alpha)
    ) figures (place, figure, value)
    union all
    select 30, 'share of ' || category, videos / sum(videos) over () from results.category_sums
) figures
where value is not null
order by position, value desc, figure;

comment on view analytics.headlines is 'The figures by which studies are compared.';
comment on column analytics.headlines.figure is 'What is measured. A share is one of the videos, from 0 to 1.';
comment on column analytics.headlines.value is 'The figure.';
comment on column analytics.headlines.position is 'The order in which to show them.';
