-- A panel's "relative time" and "time shift", between a space, which fit it to data from `first` to `last`.
-- Grafana ignores the former once the user has zoomed, so that `now` is not in the range. The shift must then be none.
create or replace function tubeflow.time_override(first timestamptz, last timestamptz, dashboard_range text) returns text
language sql stable as $$
    select case when first is null or dashboard_range not like '%now%' then '1d 0m' else
        ceil(extract(epoch from last - first + 2 * margin) / 60) || 'm '
            || case when shift < 0 then '0m+' || -shift else shift::text end || 'm'
    end
    from
        (select case when first = last then interval '1 day' else greatest((last - first) / 50, '3 minutes') end) m (margin),
        floor(extract(epoch from now() - last - margin) / 60) shift
$$;
