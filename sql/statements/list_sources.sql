-- Every source. Those with one `identity` are a file and the streams that repeat it, which the views list as one.
select id, coalesce(same_as, id) as identity, name, content, rejected from facts.sources order by same_as nulls first, id
