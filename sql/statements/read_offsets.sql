select topic, partition, next_offset from facts.offsets
