-- The phrases by which a story's titles may name it, each with its weight. It reads one title of each of 25 channels.
--
-- A phrase is up to five words of one clause, and has a word of the story's topics. It begins with a word that is a term
-- of its video, and so no stop word, and ends with one or with a number. Each such word adds to its worth, a word of the
-- topics the most. The weight grows more slowly with the channels, so a full name wins over its part if two in five use it.
-- The topics' own terms weigh less, and stand in for scripts without spaces.
create or replace function facts.story_phrases(story text)
returns table (phrase text, words text[], weight float8) language sql stable as $$
    with names as materialized (select * from facts.story_terms(story) name), wanted as materialized (
        select facts.plain_word(' ' || string_agg(name, ' ') || ' ') as text from names
    ), titles as materialized (
        select row_number() over () as number, title, terms
        from (
            select distinct on (coalesce(channel_id, channel, video_id)) video_id
            from results.story_videos s cross join lateral (select channel_id, channel from results.videos where video_id = s.video_id offset 0) v
            where story_id = story collate "C"
            order by coalesce(channel_id, channel, video_id), video_id
            limit 25
        ) chosen
        cross join facts.current_title(chosen.video_id)
    ), clauses as (
        select number, spelled, plain, worth
        from titles, regexp_split_to_table(title, '[][|(){}<>,;!?¡¿"“”«»#•·/\u2190-\u2bff\u3000-\u3020\uff01-\uff0f\uff5c\U0001f000-\U0001faff]| [-–—]+ |\.\.') clause
        cross join lateral (
            -- A number's worth is negative, which tells that it can only end a phrase.
            select array_agg(word) as spelled, array_agg(plain) as plain, array_agg(case
                when word ~ '^([1-9][0-9]?|[IVX]{2,4}|[A-Z]-[A-Z])$' then -0.7
                when strpos(terms, '|' || replace(lower(bare), '-', ' ') || '|') = 0 then 0
                when strpos((table wanted), case when length(plain) > 3 then replace(plain, '-', ' ') else ' ' || plain || ' ' end) > 0 then 0.7
                else 0.3
            end::float8) as worth
            from unnest(string_to_array(clause, ' ')) word, btrim(translate(word, '’', ''''), ':.''*_~') bare, facts.plain_word(bare) plain
            where word <> ''
        ) words
    ), found as (
        select
            number, plain[first:last] as words, btrim(array_to_string(spelled[first - (plain[first - 1] is not distinct from 'the')::integer:last], ' '), ':.''’*_~') as spelling,
            (select sum(abs(each)) from unnest(worth[first:last]) each) + 0.3 as worth
        from clauses, generate_subscripts(worth, 1) first, generate_series(first, least(first + 4, cardinality(worth))) last
        where worth[first] > 0 and worth[last] <> 0 and 0.7 = any (worth[first:last]) and (worth[last] > 0 or worth[last - 1] > 0)
    )
    select
        coalesce(mode() within group (order by spelling collate "C") filter (where spelling not in (upper(spelling), lower(spelling))), min(spelling collate "C")),
        words, count(distinct number) ^ 0.55 * max(worth)
    from found
    group by words
    having count(distinct number) > 1
    union all
    select name, string_to_array(facts.plain_word(name), ' '),
        (0.01 + (select count(*) from titles where strpos(lower(title), name) > 0)) ^ 0.55 * 0.06 * least(length(name), 12)
    from names
$$;
