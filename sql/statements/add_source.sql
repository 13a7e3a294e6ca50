insert into facts.sources as known (id, name, accepted, same_as) values ($1, $2, $3, $4)
on conflict (id) do update
set accepted = greatest(known.accepted, excluded.accepted), same_as = coalesce(excluded.same_as, known.same_as)
