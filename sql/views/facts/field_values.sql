-- The values of the fields whose changes are told. As in `videos`, of two at one time the one that sorts last counts.
create or replace view facts.field_values as
select video_id, observed_at, field, value
from facts.new_descriptions d
cross join lateral (
    select max(title collate "C") as title, max(description collate "C") as description, max(tags collate "C") as tags
    from facts.texts
    where digest = any (d.digests)
) t
-- A poll asks for every text, so one that it lacks is empty. A file may just have left it out.
cross join lateral (select case when is_polled and title is not null then '' end as missing) m
cross join lateral (
    values
        ('title', title),
        ('description', coalesce(description, missing)),
        -- Tags in another order are the same tags.
        ('tags', coalesce((select string_agg(tag, ', ' order by tag) from unnest(tags) tag), missing)),
        ('category', category)
) fields (field, value)
where value is not null
union all
select video_id, observed_at, 'availability', min(value)
from (
    select video_id, observed_at, 'vanished' as value from facts.absences
    union all
    select video_id, observed_at, 'available' from facts.observations
    where views is not null and video_id in (select video_id from facts.absences)
) signs
group by video_id, observed_at;
