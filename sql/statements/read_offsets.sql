select topic, partition, next_offset, last_digest from facts.offsets
