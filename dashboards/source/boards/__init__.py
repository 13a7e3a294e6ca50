"""One module for each dashboard, which has it as `DASHBOARD`."""
