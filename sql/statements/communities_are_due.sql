-- There are links or stored groups, and a commit has been made since the facts for the communities were read.
select
    (exists (select from results.degree_distribution) or exists (select from computed.groups))
    and not exists (select from computed.snapshots join facts.commits using (epoch) where name = 'groups') as is_due
