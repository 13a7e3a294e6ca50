-- Each moment at which a video's texts or its category are not those of the moment before. Comparing digests spares
-- reading the texts that a video repeats from day to day.
create view facts.new_descriptions as
select video_id, observed_at, digests, category, is_polled
from (
    select *, lag(digests) over earlier as old_digests, lag(category) over earlier as old_category
    from (
        select
            video_id, observed_at, array_agg(distinct text_digest) as digests, max(category collate "C") as category,
            bool_or(expires_at is not null) as is_polled
        from facts.observations
        where text_digest is not null or category is not null
        group by video_id, observed_at
    ) moments
    window earlier as (partition by video_id order by observed_at)
) compared
where digests is distinct from old_digests or category is distinct from old_category;

-- The values of the fields whose changes are told. As in `videos`, of two at one time the one that sorts last counts.
create view facts.field_values as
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

-- The speeds are those of the 36 hours before and after the change was seen, so that daily readings give both.
create view analytics.video_changes as
select
    video_id, c.at, c.field, c.old_value, c.new_value,
    speeds.before as views_per_hour_before, speeds.after as views_per_hour_after,
    v.title, v.channel, v.channel_id
from (
    select
        video_id, observed_at as at, field, value as new_value,
        lag(value) over (partition by video_id, field order by observed_at) as old_value
    from facts.field_values
) c
left join lateral (
    select max(speed) filter (where start < c.at) as before, max(speed) filter (where start = c.at) as after
    from (values (c.at - interval '36 hours'), (c.at)) windows (start)
    cross join lateral (
        select
            ((array_agg(views order by observed_at desc, views desc))[1] - (array_agg(views order by observed_at, views desc))[1])
                / nullif(date_part('epoch', max(observed_at) - min(observed_at)) / 3600, 0) as speed
        from facts.observations o
        where o.video_id = c.video_id and views is not null and observed_at between start and start + interval '36 hours'
    ) readings
) speeds on true
left join analytics.videos v using (video_id)
where c.old_value <> c.new_value;
