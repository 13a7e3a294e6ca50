-- Each name in a list between commas, with its channel or NULL. A name may have up to two commas of its own.
create or replace function analytics.dashboard_listed_channels(list text) returns table (wanted text, channel_key text)
language plpgsql stable as $$
declare
    pieces text[] := string_to_array(list, ',');
    taken integer;
begin
    while cardinality(pieces) > 0 loop
        for length in reverse least(3, cardinality(pieces))..1 loop
            taken := length;
            wanted := trim(array_to_string(pieces[:taken], ','));
            channel_key := case when wanted <> '' then analytics.dashboard_channel(wanted) end;
            exit when channel_key is not null;
        end loop;
        if wanted <> '' then
            return next;
        end if;
        pieces := pieces[taken + 1:];
    end loop;
end
$$;
