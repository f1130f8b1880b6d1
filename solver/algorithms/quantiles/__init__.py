"""“At least this many people, with probability δ” (Khan, Pandurangan, Pham, Vullikanti, Zhang)."""
