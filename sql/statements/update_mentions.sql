update facts.texts set mentioned = $2, mention_rules = $3 where digest = encode($1, 'hex')::uuid
