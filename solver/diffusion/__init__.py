"""How influence passes along ties, followed forwards from seeds or backwards from a person."""
