-- A story's name: its weightiest phrase, and up to two more that say something else and have nearly half that weight.
create or replace function facts.story_label(story text) returns text
language plpgsql stable security definer set search_path = pg_catalog, pg_temp cost 10000 as $$
declare
    next record;
    parts text[] := '{}';
    said text := '';
    least_weight float8;
begin
    for next in select * from facts.story_phrases(story) order by weight desc, length(phrase) desc, phrase collate "C" loop
        least_weight := coalesce(least_weight, greatest(next.weight * 0.45, 1.4));
        exit when said <> '' and (next.weight < least_weight or cardinality(parts) = 3);
        continue when said <> '' and length(array_to_string(parts || next.phrase, ' · ')) > 48
            or exists (select from unnest(next.words) word where length(word) > 1 and strpos(said, left(word, 5)) > 0);
        said := said || array_to_string(next.words, '') || ' ';
        -- A phrase that shouts keeps the capitals only of what may be an abbreviation.
        parts := parts || (
            select string_agg(case
                when next.phrase = lower(next.phrase)
                    or next.phrase = upper(next.phrase) and next.phrase ~ '[^ 0-9]{5}' and word !~ '[0-9]|^[B-DF-HJ-NP-TV-Z]+$|^[IVX]+$'
                then upper(left(word, 1)) || lower(substr(word, 2)) else word
            end, ' ')
            from unnest(string_to_array(next.phrase, ' ')) word
        );
    end loop;
    return array_to_string(parts, ' · ');
end
$$;
