-- The setting under which it was raised, so that `forget` can judge it again. Earlier alerts get the default.
alter table facts.alerts add column sensitivity double precision not null default 1;
