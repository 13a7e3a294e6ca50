-- The category is the chart's, and `All` for the overall one.
create table results.local_hits (
    day date,
    region text collate "C",
    category text,
    rank integer,
    video_id text collate "C" not null,
    chart_rank integer not null,
    regions integer not null,
    primary key (day, region, category, rank)
);

create view analytics.local_hits as
select h.day, h.region, h.category, h.rank, h.video_id, h.chart_rank, h.regions, v.title, v.channel, v.views
from results.local_hits h
left join analytics.videos v using (video_id)
order by h.day desc, h.region, h.category, h.rank;
