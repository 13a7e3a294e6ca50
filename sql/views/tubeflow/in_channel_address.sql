-- The id, the handle or the name in a channel's address, or the text itself.
create or replace function tubeflow.in_channel_address(wanted text) returns text language sql immutable as $$
    select coalesce(tubeflow.decoded(substring(wanted from 'youtube\.com/(?:channel/|c/|user/)?([^/?#\s]+)')), '')
        || case when wanted ~ 'youtube\.com/.' then '' else trim(wanted) end
$$;
