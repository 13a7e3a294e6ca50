select
    name, state, has_added_sources, sources, first_day - date '1970-01-01', last_day - date '1970-01-01', regions,
    categories, channels, words
from facts.studies
order by name
