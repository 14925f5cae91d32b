"""Speed against other libraries, and growth with the size of the work: `python run.py benchmark`."""
