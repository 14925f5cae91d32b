"""What a notebook's reader works with: explorers, exercises and tables of grades."""
