update results.{table} old set ({values}) = row({excluded})
from json_populate_recordset(null::results.{table}, $1::json) excluded
where ({old_keys}) = ({excluded_keys})
