-- A video's latest views as a JSON list, if there are at least two.
create or replace function analytics.dashboard_curve(video text) returns text language sql stable as $$
    select '[' || replace(curve, ' ', ',') || ']' from analytics.view_curves where video_id = video collate "C" and curve like '% %'
$$;
