create or replace view analytics.story_topics as
select story_id, day, region, topic, score
from results.story_topics
join results.topics using (day, region, term)
order by story_id desc, day, region <> 'All', region, rank;

comment on view analytics.story_topics is 'The topics that each story joins.';
comment on column analytics.story_topics.story_id is 'The story''s id. `find_story` tells what has become of an earlier one.';
comment on column analytics.story_topics.day is 'The UTC day.';
comment on column analytics.story_topics.region is 'A country''s two-letter code. ZZ is unknown, and All is across regions.';
comment on column analytics.story_topics.topic is 'Its up to three leading terms.';
comment on column analytics.story_topics.score is 'How surprising its number of channels is. From 15 it is clear.';
