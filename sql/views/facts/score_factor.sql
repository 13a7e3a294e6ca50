-- Scales a raw rank to a score.
create or replace view facts.score_factor as select nodes::float8 / raw_ranks as factor from results.influence_scale;
