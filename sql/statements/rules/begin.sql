-- Without parallel workers, a rule leaves the other cores to the writer, and its own connection takes all its locks.
begin isolation level repeatable read read only;
set local search_path = {views};
set local max_parallel_workers_per_gather = 0
