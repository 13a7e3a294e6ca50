-- The sources $1, and all that the views list as one with any of them.
with given as (select unnest($1::bigint[]) as id)
table given
union
select id from facts.sources
where coalesce(same_as, id) in (select coalesce(same_as, id) from given left join facts.sources using (id))
