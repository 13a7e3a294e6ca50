update facts.sources set content = given.digest
from json_to_recordset($1::json) as given (source bigint, digest bigint)
where id = given.source
