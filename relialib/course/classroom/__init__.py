"""The course for a class: each student's copy in JupyterLab, the handouts, and their marks."""
