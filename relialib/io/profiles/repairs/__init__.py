"""What is done about false and missing readings."""
