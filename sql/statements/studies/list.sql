-- The name, the videos and the readings of each study that is ready are filled in.
select study, sizes.videos, sizes.readings, concat_ws(
    '; ',
    case when not is_ready then 'not ready' end,
    nullif(added_sources, 0) || case added_sources when 1 then ' added source' else ' added sources' end,
    'source ' || nullif(array_to_string(source_patterns, ', '), ''), 'from ' || first_day, 'to ' || last_day,
    'region ' || nullif(array_to_string(regions, ', '), ''), 'category ' || nullif(array_to_string(categories, ', '), ''),
    'channel ' || nullif(array_to_string(channels, ', '), ''), 'words ' || nullif(array_to_string(words, ', '), '')
) as conditions
from analytics.studies
left join ({sizes}) sizes (study, videos, readings) using (study)
order by study
