-- The videos that `tubeflow search` finds: each word, or "phrase in quotes", is in the current title or in a tag.
create or replace function analytics.search_videos(words text) returns table (video_id text)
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
