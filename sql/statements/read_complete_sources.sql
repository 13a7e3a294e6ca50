select coalesce(same_as, id) from facts.sources where is_complete
