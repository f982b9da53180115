"""Curves at age. These kernels take arrays and know nothing of species files."""
