insert into {table} select * from unnest((select $1::{table}[]))
on conflict ({keys}) do update set ({values}) = row({excluded})
