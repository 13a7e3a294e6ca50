-- A word in small letters and without accents, so that `POKÉMON` and `Pokemon` are one.
create or replace function facts.plain_word(word text) returns text language sql immutable as $$
    select case when octet_length(word) = length(word) then lower(word)
        else translate(normalize(lower(word), nfd), U&'\0300\0301\0302\0303\0307\0308\0327', '') end
$$;
