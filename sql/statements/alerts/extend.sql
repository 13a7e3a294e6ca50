update facts.alerts a
set marks = new.marks, videos = new.videos, size = new.size, last_day = date '1970-01-01' + new.last_day
from json_to_recordset($1::json) as new (id bigint, marks text[], videos text[], size float8, last_day integer)
where a.id = new.id
