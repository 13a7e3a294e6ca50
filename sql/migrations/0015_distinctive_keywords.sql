create table results.category_words (
    category text,
    word text collate "C",
    channels bigint not null,
    -- Added up over all categories.
    channels_anywhere bigint not null,
    primary key (category, word)
);

create table results.category_channels (
    category text primary key,
    channels bigint not null
);

-- The score is a word's channels, times the logarithm of how much commoner it is among them than in the other
-- categories. Those get one use more, so that a word that they lack is not infinitely rare. `All` lists each word with
-- the category that it tells best.
create view analytics.distinctive_keywords as
with scored as (
    select category, word, w.channels, share, w.channels * ln(share * everywhere / (channels_anywhere - w.channels + 1)) as score
    from results.category_words w
    join results.category_channels c using (category),
        (select sum(channels)::float8 as everywhere from results.category_channels) total,
        lateral (select w.channels::float8 / c.channels as share) own
)
select
    list as category, row_number() over (partition by list order by score desc, word) as rank, word, score, channels, share,
    category as typical_of
from (
    select category as list, * from scored
    union all
    (select distinct on (word) 'All', * from scored order by word, score desc, category)
) lists
where score > 0
order by 1, 2;
