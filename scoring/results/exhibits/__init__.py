"""From stored results to what a page shows: a chart, its table and some words."""
