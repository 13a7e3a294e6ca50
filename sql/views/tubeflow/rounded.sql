-- A count as a sentence gives it, such as 4,200 or 38.5 million.
create or replace function tubeflow.rounded(count numeric) returns text language sql immutable as $$
    select case
        when abs(count) >= 999.5e6 then trim_scale(round(count / 1e9, 2)) || ' billion'
        when abs(count) >= 999.5e3 then trim_scale(round(count / 1e6, case when abs(count) < 1e8 then 1 else 0 end)) || ' million'
        else to_char(round(count, case when abs(count) >= 1e5 then -3 else 0 end), 'FM999,990')
    end
$$;
