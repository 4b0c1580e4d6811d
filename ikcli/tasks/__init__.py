"""What the commands do: users' records applied to a robot, giving results to report."""
