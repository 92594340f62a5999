"""Speed and memory against peers, measured in one run. `make bench` runs them all."""
