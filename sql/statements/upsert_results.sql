insert into results.{table} select * from json_populate_recordset(null::results.{table}, $1::json)
on conflict ({keys}) do update set ({values}) = row({excluded})
