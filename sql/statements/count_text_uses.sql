select text_digest, count(*) from facts.observations where text_digest is not null group by text_digest
