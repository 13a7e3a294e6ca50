create or replace view analytics.hits as
select h.role, h.rank, h.video_id, h.score, v.category, v.title, v.channel, h.computed_at
from computed.hits h
left join analytics.videos v using (video_id)
order by h.role, h.rank;

comment on view analytics.hits is 'The best hubs and authorities of the link graph.';
comment on column analytics.hits.role is 'hub, which links to good videos, or authority, which good hubs link to.';
comment on column analytics.hits.rank is 'The place in the ranking, from 1.';
comment on column analytics.hits.video_id is 'The video''s id of eleven characters.';
comment on column analytics.hits.score is 'Its HITS score. The highest is 1.';
comment on column analytics.hits.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.hits.title is 'The video''s title.';
comment on column analytics.hits.channel is 'The channel''s name.';
comment on column analytics.hits.computed_at is 'When this was computed. It is not kept current with each commit.';
