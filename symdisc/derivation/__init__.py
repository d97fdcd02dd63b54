"""Steps as data, their verification and their rendering."""
