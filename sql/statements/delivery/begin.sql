-- The id of the newest alert, and whether the last writer posts its alerts.
--
-- A writer ($1) also notes whether it does ($2). First it claims the alerts that the last one was killed before posting.
with newest as (select coalesce(max(id), 0) as id from facts.alerts), claimed as (
    update facts.alerts set delivery = 'due' where $1 and id > (select posts_after from facts.progress) and delivery is null
), noted as (
    update facts.progress set posts_after = case when $2 then (table newest) end where $1 and ($2 or posts_after is not null)
)
select id, posts_after is not null from newest, facts.progress
