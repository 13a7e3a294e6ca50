create or replace view analytics.group_sizes as
select kind, videos, groups, computed_at from computed.group_sizes order by kind, videos;

comment on view analytics.group_sizes is 'How many components and communities have each size.';
comment on column analytics.group_sizes.kind is 'Which sort of row this is.';
comment on column analytics.group_sizes.videos is 'The number of videos.';
comment on column analytics.group_sizes.groups is 'The number of groups of this size.';
comment on column analytics.group_sizes.computed_at is 'When this was computed. It is not kept current with each commit.';
