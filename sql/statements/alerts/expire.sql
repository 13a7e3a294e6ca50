-- The subject of a rule's alert is the rule's name.
update facts.alerts set subject = case kind when 'rule' then subject end, summary = null, expires_at = null
where expires_at <= to_timestamp({cutoff})
