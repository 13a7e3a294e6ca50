create or replace view analytics.channel_history as
select h.channel_id, n.channel, h.observed_at, h.subscribers, h.views, h.videos, channel_key
from results.channel_history h
left join facts.channel_names n using (channel_key);

comment on view analytics.channel_history is 'Every reading of a channel''s own counts.';
comment on column analytics.channel_history.channel_id is 'The channel''s id.';
comment on column analytics.channel_history.channel is 'The channel''s name.';
comment on column analytics.channel_history.observed_at is 'When the counts were read.';
comment on column analytics.channel_history.subscribers is 'The number of subscribers, or NULL if it is hidden.';
comment on column analytics.channel_history.views is 'The number of views.';
comment on column analytics.channel_history.videos is 'The number of videos.';
comment on column analytics.channel_history.channel_key is 'The channel''s id, or else its name.';
