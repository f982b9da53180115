"""From schedules at age to rates of increase. These kernels know nothing of species files."""
