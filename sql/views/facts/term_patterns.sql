-- The three forms in which a term may stand in the searchable words of a text.
create or replace function facts.term_patterns(terms text[])
returns table (term text, whole text, hashtag text, phrase text) language sql stable as $$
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
$$;
