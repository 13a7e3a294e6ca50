select format(
    '%s has a PageRank of %s%s, where the mean is 1: %s%% is its base, and %s%% comes by %s. %s',
    $1::text, case when bool_or(gives is null) then 'at least ' end, round(sum(gives)::numeric, 2),
    round(100 * sum(share) filter (where video_id is null)), round(100 * coalesce(sum(share) filter (where video_id is not null), 0)),
    case count(video_id) when 1 then '1 link' else count(video_id) || ' links' end,
    case
        when count(video_id) = 0 then ''
        when count(is_own_channel) = 0 then 'The channels are not known.'
        when not bool_or(is_own_channel) then 'None of them is from its own channel.'
        else format(
            'Its own channel gives %s%%, by %s of them.',
            round(100 * coalesce(sum(share) filter (where is_own_channel), 0)::numeric, 1), count(*) filter (where is_own_channel)
        )
    end
)
from analytics.rank_parts($1)
having count(*) > 0
