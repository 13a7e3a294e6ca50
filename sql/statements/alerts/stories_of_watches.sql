-- News of any region's last days about the watched texts $2, for the sensitivity $1. Only the texts that the
-- videos $4 match are judged.
--
-- A text that names a channel gives each of its uploads, which then are no mentions of it. As a term, it is news when it
-- has several times its usual channels, as any mention of a rare term has. A first poll finds far fewer uploads of earlier
-- days, so its share must have grown too, unless a search for it has made that large already.
with watched as materialized (
    select text, md5('watch ' || lower(text)) as mark from unnest($2::text[]) text
), uploads as materialized (
    select text, v.*
    from results.videos v
    join watched on v.channel_id = text or lower(v.channel) = lower(ltrim(text, '@'))
    where $4::text[] is null or video_id = any ($4)
), recent as not materialized (
    select video_id from facts.uploads
    where published_at >= (select date_trunc('day', min(at), 'UTC') - interval '744 hours' from results.region_clocks)
), terms as materialized (
    select array_agg(text) as list
    from watched
    where $4 is null or text in (select term from facts.mentions($2, array(select * from recent where video_id = any ($4))))
    having count(*) > 0
), mentions as materialized (
    select found.* from terms, facts.mentions(list, array(table recent)) found
    where not exists (
        select from results.videos v
        where v.video_id = found.video_id collate "C" and (channel_id = term or lower(channel) = lower(ltrim(term, '@')))
    )
), days as (
    select term, day, count(distinct channel_key) as channels, array_agg(video_id) as videos, bool_and(is_in_passing) as is_in_passing
    from mentions
    group by term, day
), stories as (
    select
        (published_at at time zone 'UTC')::date as day, coalesce(channel, channel_id) as subject, video_id,
        coalesce(channel, channel_id) || ' has published' as lead, '?page=video&var-video=' || video_id as page,
        md5('upload ' || video_id) as mark, 0::float8 as size
    from uploads
    union all
    select
        day, term, (select video_id from results.videos where video_id = any (videos) order by views desc, video_id limit 1),
        format('%s: %s channel%s mentioned this on %s. The leading video is', term, channels, case when channels > 1 then 's' end, day),
        '?page=rising&var-terms=' || facts.in_address(text), mark, channels
    from days d
    join watched on text = term
    cross join lateral (
        select coalesce(sum(channels), 0) as mentions from days earlier
        where earlier.term = d.term and earlier.day between d.day - 28 and d.day - 1
    ) usual
    cross join lateral (
        select
            count(*) filter (where t.day < d.day) as days, sum(t.channels) filter (where t.day < d.day) as channels_before,
            sum(t.channels) filter (where t.day = d.day) as channels_now
        from results.topic_days t
        where t.day = any (array(select d.day - generate_series(0, 28))) and region = 'All'
    ) history
    where not (is_in_passing and channels = 1) and case
        -- Without any earlier day, what several channels have is taken to be usual.
        when history.days = 0 then channels = 1
        else channels * $1 >= 3 * mentions / history.days
            and (channels * $1 * channels_before >= 3 * mentions * channels_now or 3 * mentions > channels_before)
    end
)
select
    at, day, 'watched' as kind, subject, format('%s “%s”.', lead, coalesce(left(title, 100), video_id)) as summary,
    'All' as region, 'All' as category, video_id, page, mark as main_mark, array[mark] as marks,
    '{}'::text[] as videos, size,
    row_number() over (order by day, video_id) as place
from stories
join analytics.videos using (video_id)
cross join lateral (
    select max(at) as at from results.region_clocks where (at at time zone 'UTC')::date between day and day + 3
) clock
where at is not null
