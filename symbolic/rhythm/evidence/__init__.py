"""What hints at a beat in a take, for every source of bars to weigh."""
