"""Co-simulation, Monte-Carlo runs and plots."""
