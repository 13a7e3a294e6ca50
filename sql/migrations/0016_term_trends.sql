-- The videos of these days whose current title, tags or hashtags have each term, as whole words and in any case.
create function analytics.term_videos(terms text[], first_day date default '-infinity', last_day date default 'infinity')
returns table (term text, video_id text, day date, channel_key text)
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    with wanted as materialized (
        select
            term, '|' || lower(trim(term)) || '|' as whole, '|' || replace(words, ' ', '') || '|' as hashtag,
            -- The stored words of scripts without spaces are single characters, each with its marks.
            ' ' || trim(regexp_replace(regexp_replace(
                words, '([\u0e01-\u0eff\u1000-\u109f\u1780-\u17ff\u3041-\u30ff\u3400-\u9fff][\u0e31\u0e34-\u0e3a\u0e47-\u0e4e]*)',
                ' \1 ', 'g'
            ), ' +', ' ', 'g')) || ' ' as phrase
        from (select distinct unnest(terms) as term) given,
            trim(regexp_replace(lower(term), '[\s!-/:-@\[-`{-~\u00a1\u00ab\u00bb\u00bf\u2010-\u205e\u3000-\u3004\u3008-\u3011\uff01-\uff0f]+', ' ', 'g')) words
        where words <> ''
    ), matches as materialized (
        select term, video_id, day, channel_key, digest
        from (
            select
                video_id, (published_at at time zone 'UTC')::date as day, coalesce(channel_id, channel, video_id) as channel_key,
                digest, concat(title_search, '|', tag_search, t.terms) as text
            from facts.texts t
            join results.videos v using (video_id)
            where views is not null and (published_at at time zone 'UTC')::date between first_day and last_day
                and exists (table wanted)
            -- So the long texts are unpacked once, and only for these days.
            offset 0
        ) texts
        cross join lateral (
            select term from wanted where strpos(text, phrase) > 0 or strpos(text, whole) > 0 or strpos(text, hashtag) > 0 offset 0
        ) found
    )
    select term, video_id, day, channel_key
    from matches m
    where m.digest = (
        select digest from facts.observations o join facts.texts own on own.digest = o.text_digest
        where o.video_id = m.video_id and title is not null
        order by observed_at desc, title collate "C" desc, digest
        limit 1
    )
$$;

-- For each day of publication in each region, or in `All`: the channels that used each term, of those that published.
create function analytics.term_trend(
    terms text[], regions text[] default '{All}', first_day date default '-infinity', last_day date default 'infinity'
)
returns table (day date, region text, term text, channels bigint, of_channels bigint, share double precision)
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
    select d.day, d.region, given.term, coalesce(u.channels, 0), d.channels, coalesce(u.channels, 0)::float8 / d.channels
    from results.topic_days d
    cross join (select distinct unnest(terms) as term) given
    left join (
        select day, region, term, count(distinct channel_key) as channels
        from analytics.term_videos(terms, first_day, last_day) m, unnest(regions) wanted (region)
        where region = 'All' or exists (
            select from facts.observations o
            where o.video_id = m.video_id collate "C" and o.region = wanted.region and views is not null
        )
        group by day, region, term
    ) u on (u.day, u.region, u.term) = (d.day, d.region, given.term)
    where d.region = any (regions) and d.day between first_day and last_day
    order by d.day, array_position(regions, d.region), array_position(terms, given.term)
$$;

-- The roles that `tubeflow grant` has made may call these too, and no others.
revoke all on function analytics.term_videos, analytics.term_trend from public;
do $$
declare reader text;
begin
    for reader in
        select grantee::regrole from pg_proc, aclexplode(proacl) where oid = 'analytics.links_to'::regproc and grantee <> 0
    loop
        execute 'grant execute on function analytics.term_videos, analytics.term_trend to ' || reader;
    end loop;
end $$;

-- The days on which YouTube changed its counting, so that a series breaks.
create view analytics.counting_changes (day, change, meaning) as values
    (date '2025-03-31', 'Shorts count every start', 'Each start and each replay of a Short is a view.'),
    (date '2025-07-21', 'New charts', 'The chart draws on the music, film and gaming charts, and most videos stay one day.'),
    (date '2026-08-24', 'Views count from the first frame', 'Every format counts from its first frame, hovering included.');
