-- The inner select hides the number of rows. Knowing it, the planner would read the whole table for each part.
update {table} old set ({values}) = row({excluded})
from unnest((select $1::{table}[])) excluded
where ({old_keys}) = ({excluded_keys})
