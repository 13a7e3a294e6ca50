delete from results.{table}
where ({keys}) in (select {keys} from unnest((select $1::results.{table}[])))
