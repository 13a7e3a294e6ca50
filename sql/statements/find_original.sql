-- If the stream $1 has the content of a whole file or of another stream, notes that source as its original.
-- A stream that is an original itself stays one. One that shares its fingerprints may hold the only copy of a row.
update facts.sources stream
set original = (
    select id from facts.sources other
    where other.id <> stream.id and other.original is null
        and (other.same_as = stream.same_as or other.id = stream.same_as and other.is_complete)
    order by other.same_as nulls first, other.id
    limit 1
)
where id = $1::bigint and original is null and not shares_fingerprints
    and not exists (select from facts.sources where original = stream.id)
