-- The score is a word's channels, times the logarithm of how much commoner it is among them than in the other
-- categories. Those get one use more, so that a word that they lack is not infinitely rare. `All` lists each word with
-- the category that it tells best.
create or replace view analytics.distinctive_keywords as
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

comment on view analytics.distinctive_keywords is 'The words of titles that tell a category from the others.';
comment on column analytics.distinctive_keywords.category is
    'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.distinctive_keywords.rank is 'The place in the ranking, from 1.';
comment on column analytics.distinctive_keywords.word is 'A word, in lower case.';
comment on column analytics.distinctive_keywords.score is
    'Its channels, weighted by how much commoner it is here than elsewhere.';
comment on column analytics.distinctive_keywords.channels is 'The number of channels.';
comment on column analytics.distinctive_keywords.share is 'The share of the category''s channels that use it.';
comment on column analytics.distinctive_keywords.typical_of is 'The category that the word is most typical of.';
