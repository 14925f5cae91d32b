"""The three-level NPC inverter."""
