-- $1 and $2 are JSON arrays of terms and of regions. $3 and $4 are the first and the last day, or empty.
select day, region, of_channels, share
from analytics.term_trend(
    array(select json_array_elements_text($1::text::json)), array(select json_array_elements_text($2::text::json)),
    coalesce(nullif($3::text, ''), '-infinity')::date, coalesce(nullif($4::text, ''), 'infinity')::date
)
