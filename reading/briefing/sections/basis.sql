select null, null, format(
    'This rests on %s of %s, seen on %s%s.', tubeflow.counted(count(*), 'video'), tubeflow.counted(count(distinct channel_key), 'channel'),
    tubeflow.counted((select count(distinct day) from read_now, unnest(days) day), 'day'),
    (
        select ' from the charts of ' || nullif(count(distinct code), 1) || ' countries'
        from read_now, unnest(regions) code, period where region = 'All' having count(*) > 0
    )
), null, null, null
from read_now
having count(*) > 0
