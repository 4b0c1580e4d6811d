"""Rules for robot models: a file in, findings out."""
