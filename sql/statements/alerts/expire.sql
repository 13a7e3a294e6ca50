update facts.alerts set subject = null, summary = null, expires_at = null where expires_at <= to_timestamp({cutoff})
