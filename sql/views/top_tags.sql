create or replace view analytics.top_tags as
select category, rank, tag, videos from results.top_tags order by category, rank;

comment on view analytics.top_tags is 'The commonest tags.';
comment on column analytics.top_tags.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.top_tags.rank is 'The place in the ranking, from 1.';
comment on column analytics.top_tags.tag is 'A tag, in lower case.';
comment on column analytics.top_tags.videos is 'The number of videos.';
