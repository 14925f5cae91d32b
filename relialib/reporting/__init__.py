"""Running a notebook and turning it into a page: reports and sweeps."""
