"""What a band takes to a gig: a chart's words in its bars, the singer's sheet, and the best capo."""
