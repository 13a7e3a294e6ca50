create or replace view analytics.links as
select video_id as source_id, target_id
from facts.link_lists
cross join lateral (
    select unnest(string_to_array(related, ' ')) union select unnest(string_to_array(mentioned, ' '))
) targets (target_id);

comment on view analytics.links is 'Each link from one video to another.';
comment on column analytics.links.source_id is 'The id of the video that links.';
comment on column analytics.links.target_id is 'The id of the video that is linked to.';
