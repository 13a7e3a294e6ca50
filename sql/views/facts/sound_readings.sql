-- The readings without the glitches, which are counts of 0 after any higher one.
create or replace view facts.sound_readings as
select video_id, observed_at, source_id, views, views_rounded_to, likes
from facts.observations o
where views > 0 or views = 0 and not exists (
    select from facts.observations earlier
    where earlier.video_id = o.video_id and earlier.observed_at < o.observed_at and earlier.views > 0
    offset 0
);
