insert into results.{table} select * from unnest((select $1::results.{table}[]))
on conflict ({keys}) do update set ({values}) = row({excluded})
