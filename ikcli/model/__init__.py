"""From a description to Fredriksson's parameter sets: bodies B and end effectors O."""
