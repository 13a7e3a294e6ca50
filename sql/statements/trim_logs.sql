delete from facts.trend_events where recorded_at < now() - make_interval(secs => {seconds});
delete from facts.alerts where recorded_at < now() - make_interval(secs => {seconds});
