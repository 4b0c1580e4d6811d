"""From goals to joint values: residuals, step rules, restarts, and the reasons for failure."""
