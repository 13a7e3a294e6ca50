-- Every node that has any column, with its links and its uploader.
select video_id, links, coalesce(channel_id, channel){columns}
from (
    select v.*, (
        select concat_ws(' ', related, mentioned) from facts.link_lists l where l.video_id = v.video_id
    ) as links
    from analytics.videos v
) v{influence}
