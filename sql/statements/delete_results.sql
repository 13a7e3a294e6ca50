delete from results.{table}
where ({keys}) in (select {keys} from json_populate_recordset(null::results.{table}, $1::json))
