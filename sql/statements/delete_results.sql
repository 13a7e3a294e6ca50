delete from {table}
where ({keys}) in (select {keys} from unnest((select $1::{table}[])))
