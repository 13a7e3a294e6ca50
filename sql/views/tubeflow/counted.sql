-- Such as 1 video, or 4,200 videos.
create or replace function tubeflow.counted(count numeric, thing text) returns text language sql immutable as $$
    select tubeflow.rounded(count) || ' ' || thing || case count when 1 then '' else 's' end
$$;
