"""How well p, adoption and a trial's difference are learnt, against known truth."""
