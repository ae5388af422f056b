"""Plans that assemble one piece from tiles, under unit steps, where the shortest is out of reach."""

MOST_TILES = 48
MOST_CELLS = 1 << 18  # of the board, with a border round it
