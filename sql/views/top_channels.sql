create or replace view analytics.top_channels as
select metric, category, rank, channel, value, channel_key
from results.top_channels
order by metric, category, rank;

comment on view analytics.top_channels is 'Channels ranked by the totals of their known videos.';
comment on column analytics.top_channels.metric is 'What the ranking is by.';
comment on column analytics.top_channels.category is 'YouTube''s category. In a ranking, All is the one across categories.';
comment on column analytics.top_channels.rank is 'The place in the ranking, from 1.';
comment on column analytics.top_channels.channel is 'The channel''s name.';
comment on column analytics.top_channels.value is 'The value that it is ranked by.';
comment on column analytics.top_channels.channel_key is 'The channel''s id, or else its name.';
