-- A channel's median moves to a table of its own, so that a new reading does not rewrite all of its outliers.
-- Only the channels with an outlier have a row. The key is the channel's id, or else its name.
create table results.channel_medians (
    channel_key text collate "C" primary key,
    twice_median numeric not null
);

alter table results.outliers add column channel_key text collate "C";

update results.outliers o
set channel_key = coalesce(v.channel_id, v.channel)
from results.videos v
where v.video_id = o.video_id;

-- Only in damaged results, which the next start mends.
delete from results.outliers where channel_key is null;

insert into results.channel_medians select channel_key, min(twice_median) from results.outliers group by channel_key;

create or replace view analytics.outliers as
select
    video_id, v.views, m.twice_median::float8 / 2 as channel_median,
    v.views::float8 * 2 / m.twice_median::float8 as ratio, v.category, v.title, v.channel
from results.outliers
join results.channel_medians m using (channel_key)
left join analytics.videos v using (video_id);

alter table results.outliers drop column twice_median, alter column channel_key set not null;
