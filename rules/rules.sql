-- The rules of the Compose stack, which follows this file while it runs. docs/alerts.md explains them.
-- Each begins with a line such as the one below. That has the flags of `tubeflow rule add`, and its SELECT may follow.

-- rule: new_leader --new-leader
