"""What developers run: benchmarks and checks of the installation."""
