-- A sample's standard deviation, from its size, its sum and its sum of squares.
create or replace function facts.deviation(n numeric, x numeric, xx numeric) returns float8
language sql immutable as $$ select sqrt((n * xx - x * x)::float8 / nullif(n * (n - 1), 0)::float8) $$;
