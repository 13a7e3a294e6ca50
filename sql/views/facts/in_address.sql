-- A text as it is written in an alert's address: each byte that is no letter or digit as `%` and its number.
create or replace function facts.in_address(plain text) returns text language sql immutable as $$
    select string_agg(
        case when ascii(sign) < 128 and sign ~ '[[:alnum:]]' then sign
            else upper(regexp_replace(encode(convert_to(sign, 'UTF8'), 'hex'), '..', '%\&', 'g')) end,
        '' order by place
    )
    from regexp_split_to_table(plain, '') with ordinality signs (sign, place)
$$;
