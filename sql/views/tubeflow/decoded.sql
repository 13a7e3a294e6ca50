-- Undoes percent-encoding, which is the only format of Grafana's variables that keeps both quotes and backslashes.
create or replace function tubeflow.decoded(encoded text) returns text language sql immutable as $$
    select convert_from(coalesce(string_agg(
        case when piece[1] like '\%__' then decode(right(piece[1], 2), 'hex') else convert_to(piece[1], 'UTF8') end,
        '' order by place
    ), ''), 'UTF8')
    from regexp_matches(encoded, '%[[:xdigit:]]{2}|.', 'g') with ordinality pieces (piece, place)
$$;
