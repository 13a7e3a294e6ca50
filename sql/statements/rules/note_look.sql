-- Notes a look of the rule $1, unless it no longer has $2 looks, or a source was forgotten after the commit $3.
-- A flood stays its state until a look raises alerts without one.
update facts.rules
set looks = looks + 1, looked_at = now(), keys = $4, look_seconds = $5, alerts = alerts + $6,
    state = case when $7::text is not null or state = 'flood' and $6 = 0 then 'flood' else 'ok' end,
    problem = coalesce($7, case when state = 'flood' and $6 = 0 then problem end)
where id = $1 and looks = $2 and (select forgot_in_epoch <= $3 from facts.commits)
