"""Cycle codes after Huang, Zhou and Willett, "Structure, Property, and Design of Nonbinary Regular Cycle Codes"."""
