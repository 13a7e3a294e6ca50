select video_id, category, format(
    '“%s”%s now leads %s in PageRank, with %s links to it.', coalesce(title, video_id), ' by ' || channel,
    case category when 'All' then 'the network' else category end, in_degree
) as summary
from top_influence
where rank = 1 and {category_list}
