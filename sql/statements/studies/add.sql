insert into facts.studies (name, sources, first_day, last_day, regions, categories, channels, words)
values ($1, $2, date '1970-01-01' + $3::integer, date '1970-01-01' + $4::integer, $5, $6, $7, $8)
