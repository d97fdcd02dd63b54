"""Read a page of work into statements, each a chain of syntax trees."""
