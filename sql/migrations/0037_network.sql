-- As `degree_distribution`, of the videos that have links out.
create table results.listed_degrees (
    direction text,
    degree integer,
    videos bigint not null,
    primary key (direction, degree)
);

create table results.category_links (
    from_category text,
    to_category text,
    links bigint not null,
    primary key (from_category, to_category)
);

create table computed.network_shape (
    scope text primary key,
    nodes bigint not null,
    links bigint not null,
    reciprocity double precision,
    clustering double precision,
    path_length double precision,
    largest_component bigint not null,
    -- The pairs of nodes that are linked in either direction.
    linked_pairs bigint not null,
    power_law_alpha double precision,
    power_law_xmin integer,
    power_law_nodes bigint,
    likelihood_ratio double precision,
    p_value double precision,
    computed_at timestamptz not null default now()
);
