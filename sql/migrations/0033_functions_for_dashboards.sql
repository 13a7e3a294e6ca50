-- The videos that `tubeflow search` finds: each word, or "phrase in quotes", is in the current title or in a tag.
create function analytics.search_videos(words text) returns table (video_id text)
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    with wanted as materialized (
        -- The stored words of scripts without spaces are single characters, each with its marks.
        select ' ' || trim(regexp_replace(regexp_replace(
            spaced, '([\u0e01-\u0eff\u1000-\u109f\u1780-\u17ff\u3041-\u30ff\u3400-\u9fff][\u0e31\u0e34-\u0e3a\u0e47-\u0e4e]*)',
            ' \1 ', 'g'
        ), ' +', ' ', 'g')) || ' ' as phrase
        from regexp_matches(lower(words), '"[^"]*"?|[^"\s\u3000]+', 'g') part,
            -- A comma between digits is part of a number.
            trim(regexp_replace(
                part[1],
                '(?<![0-9]),|,(?![0-9])|[\s!-+\-./:-@\[-`{-~\u00a1-\u00a9\u00ab-\u00b1\u00bb\u00bf\u00d7\u0964\u060c\u061f\u2010-\u205e'
                    '\u20a0-\u20cf\u2122\u2190-\u2bff\u3000-\u3004\u3008-\u3011\u30fb\ufe0f\uff01-\uff0f\uff1a-\uff20\U0001f000-\U0001faff]',
                ' ', 'g'
            )) spaced
        where spaced <> ''
    ), candidates as materialized (
        select distinct video_id
        from facts.texts, (select phrase from wanted order by length(phrase) desc limit 1) longest
        where strpos(title_search, phrase) > 0 or strpos(tag_search, phrase) > 0
    )
    select video_id
    from candidates c
    where (
        select bool_and(strpos(current_words, phrase) > 0)
        from wanted, concat_ws('|', (
            select title_search from facts.observed_texts t where t.video_id = c.video_id and title is not null
            order by observed_at desc, title collate "C" desc limit 1
        ), (
            select tag_search from facts.observed_texts t where t.video_id = c.video_id and tags is not null
            order by observed_at desc, tags collate "C" desc limit 1
        )) current_words
    )
$$;

-- The roles that `tubeflow grant` has made may call it too, and no others.
revoke all on function analytics.search_videos from public;
do $$
declare reader text;
begin
    for reader in
        select grantee::regrole from pg_proc, aclexplode(proacl) where oid = 'analytics.links_to'::regproc and grantee <> 0
    loop
        execute 'grant execute on function analytics.search_videos to ' || reader;
    end loop;
end $$;

-- The rest serve the dashboards, and are no interface. They read only the views, with their caller's own rights.
grant usage on schema tubeflow to public;

-- Undoes percent-encoding, which is the only format of Grafana's variables that keeps both quotes and backslashes.
create function tubeflow.decoded(encoded text) returns text language sql immutable as $$
    select convert_from(coalesce(string_agg(
        case when piece[1] like '\%__' then decode(right(piece[1], 2), 'hex') else convert_to(piece[1], 'UTF8') end,
        '' order by place
    ), ''), 'UTF8')
    from regexp_matches(encoded, '%[[:xdigit:]]{2}|.', 'g') with ordinality pieces (piece, place)
$$;

-- A panel's "relative time" and "time shift", between a space, which fit it to data from `first` to `last`.
-- Grafana ignores the former once the user has zoomed, so that `now` is not in the range. The shift must then be none.
create function tubeflow.time_override(first timestamptz, last timestamptz, dashboard_range text) returns text
language sql stable as $$
    select case when first is null or dashboard_range not like '%now%' then '1d 0m' else
        ceil(extract(epoch from last - first + 2 * margin) / 60) || 'm '
            || case when shift < 0 then '0m+' || -shift else shift::text end || 'm'
    end
    from
        (select case when first = last then interval '1 day' else greatest((last - first) / 50, '3 minutes') end) m (margin),
        floor(extract(epoch from now() - last - margin) / 60) shift
$$;

-- The id in a video's address. Without any text, the most influential video, or else the most viewed.
create function tubeflow.video(wanted text) returns text language sql stable as $$
    select coalesce(
        substring(wanted from '(?:[?&]v=|youtu\.be/|/shorts/|/embed/|/live/|/v/)([A-Za-z0-9_-]{11})'),
        nullif(trim(wanted), ''),
        (select video_id from analytics.top_influence where (category, rank) = ('All', 1)),
        (select video_id from analytics.top_videos where (metric, category, rank) = ('views', 'All', 1))
    )
$$;

-- A name as a handle would have it. Handles are not stored, and most are the channel's name without its spaces.
create function tubeflow.as_handle(name text) returns text language sql immutable as $$
    select regexp_replace(lower(name), '[\s!-/:-@\[-`{-~]', '', 'g')
$$;

-- The id, the handle or the name in a channel's address, or the text itself.
create function tubeflow.in_channel_address(wanted text) returns text language sql immutable as $$
    select coalesce(tubeflow.decoded(substring(wanted from 'youtube\.com/(?:channel/|c/|user/)?([^/?#\s]+)')), '')
        || case when wanted ~ 'youtube\.com/.' then '' else trim(wanted) end
$$;

-- A channel's key, by that key, its name, its handle or its address.
create function tubeflow.channel(wanted text) returns text language sql stable as $$
    select coalesce(
        (select channel_key from analytics.channels where channel_key = name and name <> ''),
        (select name from analytics.videos where coalesce(channel_id, channel) = name and name <> '' limit 1),
        analytics.find_channel(name),
        (
            select key
            from (
                select channel_key as key, channel, views from analytics.channels
                union all select coalesce(channel_id, channel), channel, views from analytics.videos
            ) known
            where (name like '@_%' or name <> trim(wanted)) and tubeflow.as_handle(channel) = tubeflow.as_handle(name)
            order by views desc nulls last, key
            limit 1
        )
    )
    from tubeflow.in_channel_address(wanted) name
$$;

-- Each name in a list between commas, with its channel or NULL. A name may have up to two commas of its own.
create function tubeflow.listed_channels(list text) returns table (wanted text, channel_key text)
language plpgsql stable as $$
declare
    pieces text[] := string_to_array(list, ',');
    taken integer;
begin
    while cardinality(pieces) > 0 loop
        for length in reverse least(3, cardinality(pieces))..1 loop
            taken := length;
            wanted := trim(array_to_string(pieces[:taken], ','));
            channel_key := case when wanted <> '' then tubeflow.channel(wanted) end;
            exit when channel_key is not null;
        end loop;
        if wanted <> '' then
            return next;
        end if;
        pieces := pieces[taken + 1:];
    end loop;
end
$$;

-- A channel and those beside it. Where two have one name, each also gets its key.
create function tubeflow.compared_channels(own text, beside text) returns table (channel_key text, name text)
language sql stable as $$
    select channel_key, case
        when count(*) over (partition by channel) > 1 and channel is not null then channel || ' (' || channel_key || ')'
        else coalesce(channel, channel_key)
    end
    from analytics.channels
    where channel_key = any (array(select tubeflow.channel(own) union select channel_key from tubeflow.listed_channels(beside)) collate "C")
$$;

-- The day that was chosen. `latest` is the newest with topics anywhere, or else the newest of all.
create function tubeflow.topic_day(wanted text) returns date language sql stable as $$
    select case when wanted in ('', 'latest')
        then coalesce((select max(day) from analytics.topics), (select max(day) from analytics.topic_days))
        else wanted::date
    end
$$;

-- The day that was chosen. `latest` is the region's newest.
create function tubeflow.trending_day(wanted text, of_region text) returns date language sql stable as $$
    select case when wanted in ('', 'latest')
        then (select max(day) from analytics.trending_daily where region = of_region collate "C")
        else wanted::date
    end
$$;

-- A video's latest views as a JSON list, if there are at least two.
create function tubeflow.curve(video text) returns text language sql stable as $$
    select '[' || replace(curve, ' ', ',') || ']' from analytics.view_curves where video_id = video collate "C" and curve like '% %'
$$;

-- How an upload was compared with its channel's earlier ones.
create function tubeflow.compared(age_hours integer, basis text) returns text language sql immutable as $$
    select case
        when age_hours > 48 then 'at ' || age_hours / 24 || ' days'
        when age_hours > 1 then 'at ' || age_hours || ' hours'
        when age_hours = 1 then 'at 1 hour'
        else basis
    end
$$;

-- The part of a text in which it differs from another, with a little of what they share around it.
create function tubeflow.difference(own text, other text) returns text language sql immutable as $$
    with shared (at_start, at_end) as (
        select
            (select min(place) - 1 from unnest(string_to_array(own, null), string_to_array(other, null))
                with ordinality signs (ours, theirs, place) where ours is distinct from theirs)::integer,
            (select min(place) - 1 from unnest(string_to_array(reverse(own), null), string_to_array(reverse(other), null))
                with ordinality signs (ours, theirs, place) where ours is distinct from theirs)::integer
    ), shown as (
        select greatest(at_start - 30, 0) as skipped, least(greatest(length(own) - at_end, at_start) + 30, at_start + 300) as last
        from shared
    )
    select case when skipped > 0 then '…' else '' end || substr(left(own, last), skipped + 1)
        || case when last < length(own) then '…' else '' end
    from shown
$$;
