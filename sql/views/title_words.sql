create or replace view analytics.title_words as
select category, rank, word, uses from results.title_words order by category, rank;

comment on view analytics.title_words is 'The commonest words of titles.';
comment on column analytics.title_words.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.title_words.rank is 'The place in the ranking, from 1.';
comment on column analytics.title_words.word is 'A word, in lower case.';
comment on column analytics.title_words.uses is 'How often the word occurs.';
