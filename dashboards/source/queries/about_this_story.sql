select case when s.story_id is null then
    format(
        'This is no story now. As more data came, too few channels stood out with the subject of %s. The dashboard Rising has the topics of %s.',
        coalesce((select '“' || title || '”' from analytics.videos where video_id = right(trim(:story), 11)), 'that video'),
        coalesce(substring(:story from '\d{4}-\d\d-\d\d'), 'its day')
    )
else
    concat(
        label, ': ', tubeflow.counted(channels, 'channel'), ' published ', tubeflow.counted(videos, 'video'),
        case when first_day = last_day then ' on ' || first_day else format(' from %s to %s', first_day, last_day) end,
        ', with ', tubeflow.counted(views, 'view'), '. ',
        'It was on the charts of ' || tubeflow.counted(nullif(regions, 0), 'region') || concat(', first in ' || first_region, '. '),
        case when :story ~ '^\d{4}-' and trim(:story) <> s.story_id then 'It has changed since this address was made, and is now ' else 'Its id is ' end,
        s.story_id, '.'
    )
end as "About"
from (select {story} as id) wanted
left join lateral (select * from analytics.stories where story_id = wanted.id offset 0) s on true
where s.story_id is not null or trim(:story) <> ''
