create or replace view analytics.languages as
select nullif(language, '') as language, sum(videos)::bigint as videos, sum(views) as views
from results.title_sums
where titles > 0
group by language
order by videos desc, language;

comment on view analytics.languages is 'How many videos each language has.';
comment on column analytics.languages.language is 'A two-letter code of ISO 639-1.';
comment on column analytics.languages.videos is 'The number of videos.';
comment on column analytics.languages.views is 'The number of views.';
