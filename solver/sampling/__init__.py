"""The one sampler of reverse-reachable sets, and the one greedy over them."""
