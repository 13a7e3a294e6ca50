-- Makes the alerts with ids above $1 due, and gives the number of all that are. One that the writer is changing comes next time.
with claimed as (
    update facts.alerts set delivery = 'due'
    where id in (select id from facts.alerts where id > $1 and delivery is null for update skip locked)
    returning id
)
select (select count(*) from claimed) + (select count(*) from facts.alerts where delivery = 'due')
