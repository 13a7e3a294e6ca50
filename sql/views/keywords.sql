create or replace view analytics.keywords as
select category, row_number() over (partition by category order by tf_idf desc, word) as rank, word, tf_idf, uses, videos
from results.keyword_candidates,
    (select sum(titles)::float8 as documents from results.title_sums) corpus,
    lateral (select uses * ln((1 + greatest(documents, videos_anywhere)) / videos_anywhere) as tf_idf) score
order by category, rank;

comment on view analytics.keywords is 'The words of titles and descriptions, by TF-IDF.';
comment on column analytics.keywords.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.keywords.rank is 'The place in the ranking, from 1.';
comment on column analytics.keywords.word is 'A word, in lower case.';
comment on column analytics.keywords.tf_idf is 'Its uses, weighted by how few videos have it.';
comment on column analytics.keywords.uses is 'How often the word occurs.';
comment on column analytics.keywords.videos is 'The number of videos.';
