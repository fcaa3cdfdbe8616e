"""Networks from maps and tables, with the POIs and the bases placed on them."""
