-- The files that a release has loaded which did not record their content.
select name from facts.sources where is_complete and content is null and same_as is null
