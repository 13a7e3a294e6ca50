-- There are links, and a commit has been made since the communities were computed.
select
    exists (select from results.degree_distribution)
    and coalesce((select min(computed_at) from computed.group_sizes) < (select committed_at from facts.commits), true) as is_due
