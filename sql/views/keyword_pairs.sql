create or replace view analytics.keyword_pairs as
select category, rank, pair, videos from results.keyword_pairs order by category, rank;

comment on view analytics.keyword_pairs is 'Words that follow each other in titles.';
comment on column analytics.keyword_pairs.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.keyword_pairs.rank is 'The place in the ranking, from 1.';
comment on column analytics.keyword_pairs.pair is 'Two words.';
comment on column analytics.keyword_pairs.videos is 'The number of videos.';
