"""Code that the library no longer uses, kept for programs that were written against a release."""
