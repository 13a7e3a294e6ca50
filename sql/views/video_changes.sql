-- The speeds are those of the 36 hours before and after the change was seen, so that daily readings give both.
create or replace view analytics.video_changes as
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
        select gain / nullif(hours, 0) as speed
        from (
            select
                (array_agg(views order by observed_at desc, views desc))[1]
                    - (array_agg(views order by observed_at, views desc))[1] as gain,
                date_part('epoch', max(observed_at) - min(observed_at)) / 3600 as hours, max(views_rounded_to) as rounding
            from facts.sound_readings o
            where o.video_id = c.video_id and observed_at between start and start + interval '36 hours'
        ) step
        where rounding is null or abs(gain) > rounding
    ) readings
) speeds on true
left join analytics.videos v using (video_id)
where c.old_value <> c.new_value;

comment on view analytics.video_changes is 'Changes of a video''s title, description, tags, category and availability.';
comment on column analytics.video_changes.video_id is 'The video''s id of eleven characters.';
comment on column analytics.video_changes.at is 'When it happened, by the time of the data.';
comment on column analytics.video_changes.field is 'What changed.';
comment on column analytics.video_changes.old_value is 'What it was before.';
comment on column analytics.video_changes.new_value is 'What it was afterwards.';
comment on column analytics.video_changes.views_per_hour_before is 'Its speed in the 36 hours before the change was seen.';
comment on column analytics.video_changes.views_per_hour_after is 'Its speed in the 36 hours after the change was seen.';
comment on column analytics.video_changes.title is 'The video''s title.';
comment on column analytics.video_changes.channel is 'The channel''s name.';
comment on column analytics.video_changes.channel_id is 'The channel''s id.';
