"""Circuit diagrams, one file for each converter. Each function draws on the axes that it is given."""
