"""The ideas in a long take: where each try begins and ends, which tries belong together, and the best of them."""
